import pytest
import soundfile

import spssx
from spssx.training import _demo
from spssx.voice import _voice

pytestmark = pytest.mark.skipif(not _voice.BUILT_IN.exists(), reason="needs the built-in voice")


def test_the_demo_trains_speaks_and_reports(tmp_path, command, monkeypatch):
    monkeypatch.setattr(_demo, "SENTENCES", _demo.SENTENCES[:8])
    monkeypatch.setattr(_demo, "HELD_OUT", _demo.HELD_OUT[:2])
    status, out, _ = command("demo", "-o", tmp_path / "demo", "--jobs", 1)
    assert status == 0 and "synthetic" in out and "spssx train" in out
    info = spssx.Voice.load(tmp_path / "demo/practice.spssx").info()
    assert info["sentences"] == 8 and "synthetic" in info["notice"] and "Carnegie Mellon" in info["notice"]
    samples, rate = soundfile.read(tmp_path / "demo/hello.wav")
    assert len(samples) > 2 * rate and samples.std() > 0.01
    assert "<audio" in (tmp_path / "demo/report.html").read_text("utf-8")


def test_the_demo_writes_over_no_one_s_files(tmp_path, command):
    (tmp_path / "hello.wav").write_text("mine")
    status, _, error = command("demo", "-o", tmp_path)
    assert status == 1 and "holds other files" in error
    assert (tmp_path / "hello.wav").read_text() == "mine"
