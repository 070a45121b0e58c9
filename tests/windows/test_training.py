"""The recording page's training, which waits on a pipe while it loads its libraries."""

import time

import pytest

import spssx
from spssx.server._recording._training import Training
from spssx.server._speaker import Speaker
from spssx.training._demo_sentences import SENTENCES

pytestmark = pytest.mark.skipif("sys.platform != 'win32'", reason="the page's own test covers other systems")


def test_a_draft_is_trained_and_a_longer_training_is_stopped(tmp_path):
    for number, text in enumerate(SENTENCES[:8]):
        spssx.Voice.load().speak(text).save(tmp_path / f"wav/{number}.wav")
        (tmp_path / f"wav/{number}.txt").write_text(text, encoding="utf-8")
    training = Training(tmp_path, "en-us", Speaker({}))

    def wait_while(condition):
        deadline = time.monotonic() + 900
        while condition():
            assert time.monotonic() < deadline, training.state()
            time.sleep(0.1)

    training.start(draft=True)
    wait_while(lambda: training.running)
    assert training.state()["is_draft"] and "error" not in training.state()
    assert spssx.Voice.load(tmp_path / "draft.spssx").speak("Hello.").samples.any()

    training.start(draft=False)
    wait_while(lambda: training.running and training.state()["step"] == "Starting")
    training.stop()
    wait_while(lambda: training.running)
    assert training.state()["stopped"] and not (tmp_path / "voice.spssx").exists()
