"""A server in a process of its own, on a free loopback port, and a browser to look at it with."""

import io
import os
import re
import shutil
from contextlib import contextmanager
from types import SimpleNamespace

import av
import numpy as np
import pytest
from process import finish, start


@contextmanager
def running(*words, **options):
    """Its `page` is a URL, and `wyoming` a port. It must stop cleanly, having shown no traceback."""
    process = start(*words, "--port", 0, **options)
    try:
        said = ""
        while "http://" not in said and (line := process.stdout.readline()):
            said += line
        assert "http://" in said, process.stderr.read()
        wyoming = re.search(r"tcp://.*:(\d+)", said)
        yield SimpleNamespace(
            page=re.search(r"http://\S+", said)[0], wyoming=wyoming and int(wyoming[1]), pid=process.pid
        )
    finally:
        process.terminate()
        errors = finish(process)[2]
    # Windows ends a process without telling it.
    assert "Traceback" not in errors and ("terminated" in errors or os.name == "nt"), errors


@contextmanager
def chromium(*flags):
    api = pytest.importorskip("playwright.sync_api")
    if not (program := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("needs chromium")
    with api.sync_playwright() as playwright:
        api.expect.set_options(timeout=100_000)
        yield playwright.chromium.launch(executable_path=program, args=["--disable-audio-output", *flags])


def opened(browser, url, **options):
    """The page, and a list of its scripts' errors and of whatever it fetched from elsewhere."""
    page, trouble = browser.new_page(**options), []
    page.set_default_timeout(100_000)
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda said: "Content Security" in said.text and trouble.append(said.text))
    page.on("request", lambda it: it.url.startswith((url, "blob:", "data:")) or trouble.append(it.url))
    page.goto(url)
    return page, trouble


def decoded(data):
    """The codec, samples and rate of a file's bytes."""
    with av.open(io.BytesIO(data)) as file:
        stream = file.streams.audio[0]
        samples = np.concatenate([frame.to_ndarray()[0] for frame in file.decode(stream)])
        return stream.codec_context.codec.canonical_name, samples, stream.codec_context.rate
