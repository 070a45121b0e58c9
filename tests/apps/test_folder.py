"""The folder for Linux: SPSSX_LINUX_ZIP's, or else one made of this installation's programs."""

import os
import shutil
import subprocess
from pathlib import Path

import espeakng_loader
import numpy as np
import pytest
import soundfile
from listening import save_voice
from native_programs import MODULE, SAY

import spssx
from spssx.voice._voice import BUILT_IN

pytestmark = pytest.mark.skipif("sys.platform != 'linux'", reason="tests/windows has the other folder")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("folder") / "Zoë's/spssx"
    if archive := os.environ.get("SPSSX_LINUX_ZIP"):
        subprocess.run(["unzip", "-q", archive, "-d", folder.parent], check=True)
        return folder
    (folder / "voices").mkdir(parents=True)
    (folder / "espeak-ng").symlink_to(Path(espeakng_loader.get_library_path()).parent)
    for file in SAY, MODULE, BUILT_IN:
        shutil.copy(file, folder)
    return folder


@pytest.fixture
def run(folder, tmp_path):
    """In an empty home, with no Python in sight."""
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/speech-dispatcher").touch(0o755)
    emulator = os.environ.get("SPSSX_EMULATOR", "").split()
    emulator[:1] = map(shutil.which, emulator[:1])

    def run(program, *words, given="", status=0):
        environment = {"HOME": str(tmp_path), "PATH": str(tmp_path / "bin")}
        command = [*emulator, folder / program, *words]
        done = subprocess.run(
            command, env=environment, input=given, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    return run


def assert_speaks(file, text, voice=None):
    samples, expected = soundfile.read(file)[0], spssx.Voice.load(voice).speak(text).samples
    np.testing.assert_allclose(samples, expected, atol=8 / 32768)


def test_a_text_file_is_spoken_beside_it_in_the_folders_own_voice(folder, run, tmp_path):
    (text := tmp_path / "a story.txt").write_text("It’s 42.\r\n", encoding="utf-16")
    assert "warning" not in run("spssx-say", text)  # as another release of espeak-ng would give
    assert_speaks(tmp_path / "a story.wav", "It’s 42.")
    friend = save_voice(folder / "voices/friend.spssx", "de")
    try:
        run("spssx-say", text)
        assert_speaks(tmp_path / "a story-2.wav", "It’s 42.", friend)
        assert "drop a text file" in run("spssx-say", friend, status=1)
        assert "200-friend\tde" in run("sd_spssx", given="INIT\nLIST VOICES\nQUIT\n")
        run("sd_spssx", "default", "built-in")
        run("spssx-say", text)
        assert_speaks(tmp_path / "a story-3.wav", "It’s 42.")
    finally:
        friend.unlink()


def test_the_module_registers_itself(folder, run, tmp_path):
    link = tmp_path / ".local/libexec/speech-dispatcher-modules/sd_spssx"
    run("sd_spssx", "register")
    assert link.samefile(folder / "sd_spssx")
    assert "no voice named 'me'" in run("sd_spssx", "default", "me", status=1)
    run("sd_spssx", "unregister")
    assert not link.is_symlink()
