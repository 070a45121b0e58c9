"""`say` at a terminal and aloud. The sound card is a file, by ALSA's own configuration."""

import ctypes.util
import os
import re
import select
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from process import finish, start

import spssx

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not ctypes.util.find_library("asound"), reason="needs ALSA"
)
TEXT = "The quick brown fox jumps over the lazy dog, and then it runs far away."


@pytest.fixture
def computer(tmp_path):
    """The options of a process on a computer with, or without, a sound card."""

    def options(card):
        sink = f'pcm.default {{ type file slave.pcm {{ type null }} file "{tmp_path}/card.raw" format raw }}'
        (tmp_path / "alsa.conf").write_text(sink if card else "")
        sound = {"ALSA_CONFIG_PATH": f"{tmp_path}/alsa.conf", "PULSE_SERVER": f"unix:{tmp_path}/none"}
        return {"env": os.environ | sound | {"TERM": "xterm"}, "cwd": tmp_path}

    return options


@pytest.fixture
def terminal():
    import pty

    screen, device = pty.openpty()
    yield screen, device
    os.close(screen)
    os.close(device)


def assert_played(folder):
    """The card keeps no time, so it is given silence whenever it has caught up with the voice."""
    spssx.Voice.load().speak(TEXT).save(folder / "expected.wav")
    expected, heard = (
        soundfile.read(folder / "expected.wav", dtype="int16")[0],
        np.fromfile(folder / "card.raw", "<i2"),
    )
    np.testing.assert_array_equal(heard[heard != 0], expected[expected != 0])
    (folder / "card.raw").unlink()


def test_play_sends_every_sample_to_the_card_and_writes_nothing(computer, tmp_path):
    assert finish(start("say", TEXT, "--play", **computer(card=True))) == (0, "", "")
    assert not list(tmp_path.glob("*.wav"))
    assert_played(tmp_path)


def test_at_a_terminal_it_plays_and_writes_a_new_file(computer, terminal, tmp_path):
    (tmp_path / "speech.wav").write_text("mine")
    status, _, errors = finish(start("say", TEXT, stdout=terminal[1], **computer(card=True)))
    assert status == 0 and "speech-2.wav" in errors and (tmp_path / "speech.wav").read_text() == "mine"
    assert_played(tmp_path)
    assert (tmp_path / "speech-2.wav").read_bytes() == (tmp_path / "expected.wav").read_bytes()


@pytest.mark.parametrize(
    ("flags", "status", "files"),
    [("", 0, ["speech.wav"]), ("--play", 1, []), ("--play -o a.wav", 1, ["a.wav"])],
)
def test_no_device_is_said_plainly_and_loses_no_file(flags, status, files, computer, terminal, tmp_path):
    done = finish(start("say", "Hello.", *flags.split(), stdout=terminal[1], **computer(card=False)))
    assert done[0] == status and "no sound device" in done[2] and "ALSA" not in done[2]
    assert [file.name for file in tmp_path.glob("*.wav")] == files


def test_a_book_shows_its_progress(computer, terminal, tmp_path):
    (tmp_path / "book.txt").write_text(f"{TEXT}{' ' * 1000}\n" * 3)
    options = {"stderr": terminal[1], "stdout": subprocess.DEVNULL} | computer(card=False)
    os.set_blocking(terminal[0], False)
    speaking, shown = start("say", "-f", "book.txt", "-o", "book.wav", **options), b""
    while speaking.poll() is None or select.select([terminal[0]], [], [], 0)[0]:
        if select.select([terminal[0]], [], [], 0.1)[0]:
            shown += os.read(terminal[0], 1 << 16)
    assert speaking.returncode == 0 and re.search(rb"Speaking.*\d%", shown)
