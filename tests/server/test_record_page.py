"""From the microphone to a named voice, in Chromium, whose microphone is a file."""

import json
import os
import time
from urllib.request import Request, urlopen

import numpy as np
import psutil
import soundfile
from scipy.signal import correlate
from serving import chromium, opened, running

import spssx

SENTENCES = ["We saw <b>a yellow</b> moon.", "The baker opened her shop.", "Would you like some juice?"]


def ask(url, body=None, method=None):
    with urlopen(Request(url, body, method=method), timeout=300) as response:
        return json.load(response)


def test_the_whole_way_by_keyboard(voices, tmp_path):
    folder, voice = tmp_path / "me", voices["built-in"]
    (tmp_path / "text.txt").write_text("\n".join(SENTENCES))
    flags = "--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"
    environment = os.environ | {"SPSSX_VOICES": str(tmp_path / "voices")}
    with (
        running("record", folder, "--text", tmp_path / "text.txt", env=environment) as server,
        chromium(*flags, f"--use-file-for-fake-audio-capture={tmp_path}/microphone.wav%noloop") as browser,
    ):
        from playwright.sync_api import expect

        first, *others = ask(f"{server.page}prompts")["prompts"]
        # It ends in silence, which is what the microphone gives from then on.
        said = np.pad(voice.speak(first["text"], rate=44_100).samples, (44_100, 22_050))

        def read_aloud(samples):
            """In a new page, since the file plays once for each."""
            soundfile.write(tmp_path / "microphone.wav", samples, 44_100)
            page, trouble = opened(browser, server.page)
            expect(page.get_by_role("button", name="Record")).to_be_focused()
            page.keyboard.press("ArrowLeft")
            assert page.locator("#sentence").text_content() == first["text"]
            page.keyboard.press("Space")
            page.wait_for_function("() => document.getElementById('level').value > -25")
            page.wait_for_function("() => document.getElementById('level').value == -60")
            page.keyboard.press("Space")
            expect(page.locator("#amount")).to_contain_text("1 sentence,")
            return page, trouble

        page, _ = read_aloud(np.clip(10 * said, -1, 1))
        expect(page.locator("#faults")).to_contain_text("It clips")
        page.close()
        page, trouble = read_aloud(said)
        expect(page.locator("#saved")).not_to_be_empty()
        page.keyboard.press("l")
        expect(page.locator("#take")).to_have_js_property("paused", False)
        take, rate = soundfile.read(folder / "wav/take0001.wav")
        # Its loudest moment arrives untouched. The rest may have gaps, on a busy computer.
        moment = said[np.abs(said).argmax() - 100 :][:200]
        distance = correlate(take**2, np.ones(200), "valid") - 2 * correlate(take, moment, "valid")
        assert rate == 44_100 and np.abs(take[distance.argmin() :][:200] - moment).max() < 1e-4
        assert np.abs(soundfile.read(folder / ".earlier/take0001-1.wav")[0]).max() > 0.99

        for prompt in others:
            body = voice.speak(prompt["text"], rate=16_000).samples.astype("<f4").tobytes()
            ask(f"{server.page}takes/{prompt['key']}?rate=16000", body, "PUT")
        page.reload()
        expect(page.locator("#amount")).to_contain_text("3 sentences, 0.1 minutes, and 100%")
        page.get_by_role("button", name="Train").first.press("Enter")
        expect(page.get_by_role("progressbar", name="…")).to_be_visible()
        expect(page.locator("#training-progress")).to_be_hidden()
        assert page.locator("#training-error").text_content() == ""
        expect(page.locator("mark")).to_be_visible()
        page.get_by_label("Name").press("Enter")
        expect(page.locator("#added")).to_contain_text("Added")
        page.get_by_label("Name").press("Enter")
        expect(page.get_by_role("button", name="Replace it")).to_be_visible()
        assert not (tmp_path / "voices/default.txt").exists()
        page.get_by_label("default voice").press("Space")
        with page.expect_response("**/voices"):
            page.get_by_label("Name").press("Enter")
        assert (tmp_path / "voices/default.txt").read_text() == "me\n"
        assert not trouble

        ask(f"{server.page}training", b"{}")
        while ask(f"{server.page}training")["step"] == "Starting":
            time.sleep(0.05)
        children = psutil.Process(server.pid).children(recursive=True)
    assert children and not psutil.wait_procs(children[:1], 60)[1]
    info = spssx.Voice.load(tmp_path / "voices/me.spssx").info()
    assert (info["sentences"], info["language"]) == (3, "en-us") and not info["skipped"]
