"""The folder for Windows and its SAPI engine, driven from Linux. scripts/cross_test.sh sets this up."""

import os
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile
from listening import as_read, assert_same_speech, decibels, save_voice, spelt
from manual import ROOT

import spssx

ARCHIVE = os.environ.get("SPSSX_WINDOWS_ZIP")
TARGETS = {64: "x86_64-w64-mingw32", 32: "i686-w64-mingw32"}
STEP = 1600  # bytes in the engine's longest piece of sound
THREE = "Dr. Lee came in. Nobody else did. Then it rained."

pytestmark = pytest.mark.skipif(not ARCHIVE, reason="scripts/cross_test.sh runs these")
both = pytest.mark.parametrize("bits", TARGETS)


def on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


def wine(*words, status=0, **variables):
    """The output goes to a file, since Wine's services would keep a pipe open."""
    with tempfile.TemporaryFile() as output:
        streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        done = subprocess.run(["wine", *map(str, words)], env=os.environ | variables, timeout=900, **streams)
        output.seek(0)
        said = output.read().decode(errors="replace")
    assert done.returncode == status, said
    return said


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with zipfile.ZipFile(ARCHIVE) as archive:
        archive.extractall(parent := tmp_path_factory.mktemp("windows") / "Zoë's files")
    return parent / "spssx"


def assert_same_samples(file, speech):
    samples, rate = soundfile.read(file)
    assert (rate, len(samples)) == (speech.rate, len(speech.samples))
    worst = np.abs(samples - speech.samples).max() * 32768
    print(f"The samples differ by at most {worst:.1f} in 32,768.")
    assert worst <= 8


def test_it_needs_only_what_windows_has(folder):
    own = re.compile(r"kernel32|msvcrt|advapi32|ole32|shell32|user32|api-ms-win-crt-.*")
    for file in [*folder.rglob("*.dll"), *folder.glob("*.exe")]:
        headers = subprocess.run(
            [f"{TARGETS[64]}-objdump", "-p", file], capture_output=True, text=True
        ).stdout
        needed = re.findall(r"dll name: (.*)\.dll", headers.lower())
        assert needed and all(
            own.fullmatch(name) or (file.parent / f"{name}.dll").exists() for name in needed
        ), file
    assert "GNU GENERAL PUBLIC LICENSE" in (folder / "espeak-ng/COPYING.txt").read_text()


def test_it_speaks_the_same_samples_as_linux(folder, tmp_path):
    text = "Voilà: Dr. Lee paid $3.50 for a café crème, on 2 May. Didn’t she?"
    wine(folder / "spssx-say.exe", "-o", on_windows(tmp_path / "é.wav"), text)
    assert_same_samples(tmp_path / "é.wav", spssx.Voice.load().speak(text))


def test_it_runs_from_a_folder_that_has_no_short_name_in_ascii(folder, tmp_path):
    (tmp_path / "Ωé").symlink_to(folder / "espeak-ng/espeak-ng-data")
    wine(
        folder / "spssx-say.exe",
        "-o",
        on_windows(tmp_path / "a.wav"),
        "Hi",
        SPSSX_ESPEAK_DATA=on_windows(tmp_path / "Ωé"),
    )
    assert_same_samples(tmp_path / "a.wav", spssx.Voice.load().speak("Hi"))


def test_a_dropped_text_is_spoken_beside_it_and_replaces_nothing(folder, tmp_path):
    (text := tmp_path / "Письмо 1.txt").write_bytes("It’s 42.\r\n".encode("utf-16"))
    german = save_voice(tmp_path / "de.spssx", "de")
    wine(folder / "spssx-say.exe", on_windows(text))
    wine(folder / "spssx-say.exe", on_windows(text), on_windows(german))
    assert_same_samples(tmp_path / "Письмо 1.wav", spssx.Voice.load().speak("It’s 42."))
    assert_same_samples(tmp_path / "Письмо 1-2.wav", spssx.Voice.load(german).speak("It’s 42."))


def test_a_fault_inside_espeak_ng_loses_only_that_text(folder, tmp_path):
    compiler = [
        f"{TARGETS[64]}-gcc-posix",
        "-shared",
        ROOT / "tests/frail_espeak.c",
        "-o",
        tmp_path / "frail.dll",
    ]
    subprocess.run(compiler, check=True)
    frail = {
        "SPSSX_ESPEAK_LIBRARY": on_windows(tmp_path / "frail.dll"),
        "SPSSX_ESPEAK_DATA": on_windows(folder / "espeak-ng/espeak-ng-data"),
    }
    said = wine(folder / "spssx-say.exe", "-o", on_windows(tmp_path / "a.wav"), "mama faq mama", **frail)
    assert "Oh dear" in said and soundfile.info(tmp_path / "a.wav").duration > 0.5


@pytest.fixture(scope="module")
def voices(folder, tmp_path_factory):
    """Registered from a copy of the folder that is then deleted, as a download may be."""
    own = tmp_path_factory.mktemp("own")
    save_voice(own / "Иван.spssx", "ru")
    save_voice(own / "frail.spssx", "de")
    (own / "broken.spssx").write_text("no voice")
    download = shutil.copytree(folder, tmp_path_factory.mktemp("download") / "spssx")
    save_voice(download / "voices/friend.spssx", "de")
    report = wine(download / "Register voices.exe", "--quiet", SPSSX_VOICES=on_windows(own))
    assert "spssx Иван" in report and "spssx friend" in report and "Left out" in report
    shutil.copy(download / "voices/friend.spssx", own / "friend.kept")
    shutil.rmtree(download)
    yield own
    assert "no longer registered" in wine(folder / "Unregister voices.exe", "--quiet")
    for bits in TARGETS:
        assert "failed token" in wine(host(bits), "site", "spssx-built-in", "none", "text=a", status=1)
    assert not Path(os.environ["WINEPREFIX"], "drive_c/Program Files/spssx-sapi").exists()
    assert (own / "Иван.spssx").exists()


def host(bits):
    return ROOT / "build" / TARGETS[bits] / "sapi_host.exe"


@pytest.fixture
def speak(voices, tmp_path):
    """Gives the samples. `speak.events[kind]` then has each event's sample and further fields."""

    def speak(*words, bits=64, by="site", voice="built-in"):
        said = wine(host(bits), by, f"spssx-{voice}", on_windows(tmp_path / "raw"), *words)
        speak.events = {}
        for kind, byte, *fields in map(str.split, said.splitlines()):
            numbers = [int(field) if field.lstrip("-").isdigit() else field for field in fields]
            speak.events.setdefault(kind, []).append((int(byte) // 2, *numbers))
        return np.fromfile(tmp_path / "raw", "<i2")

    return speak


@both
def test_the_systems_voice_drives_it(bits, speak):
    if int(re.search(r"\d+", wine("--version"))[0]) < 10:
        pytest.skip("ISpVoice drives an engine from Wine 10 on")
    heard = speak("text=Go on, then.", "rate=10", "volume=10", by="voice", bits=bits)
    assert_same_speech(heard, as_read("Go on, then.", speed=3))
    assert decibels(heard) == pytest.approx(-35, abs=3)
    heard = speak(f"text={THREE * 20}", "at=8000", "abort=1", by="voice", bits=bits)
    assert 0 <= len(heard) - speak.events["purged"][0][0] <= STEP // 2


@both
def test_words_sentences_and_bookmarks_are_reported_in_place(bits, speak):
    heard = speak("text=Dr. Lee 😀 left.", "mark=12", "text=“So did I.”", "mark=end", bits=bits)
    speech = spssx.Voice.load().speak("Dr. Lee 😀 left. “So did I.”")
    starts = [round((word.start - speech.words[0].start + 0.02) * speech.rate) for word in speech.words]
    samples, *places = zip(*speak.events["word"], strict=True)
    assert list(zip(*places, strict=True)) == [
        (0, 3),
        (4, 3),
        (8, 2),
        (11, 4),
        (2001, 2),
        (2004, 3),
        (2008, 1),
    ]
    assert list(samples) == starts
    assert speak.events["sentence"] == [(starts[0], 0, 16), (starts[4], 2000, 11)]
    (first, *named), (last, *unnumbered) = speak.events["mark"]
    assert (named, unnumbered) == ([12, 12], ["end", 0])
    assert starts[3] < first <= starts[4] < starts[6] < last <= len(heard)
    assert speak.events["released"] == [(0, 0)]


def test_fragments_are_followed(speak):
    heard = speak("spell=là", "silence=500", "own-rate=10", "own-pitch=24", "text=cat")
    said = f'{spelt("l", "a")} grave<break time="500ms"/><prosody rate="300%" pitch="+12st">cat</prosody>'
    assert_same_speech(heard, as_read(f"<speak>{said}</speak>"))


def test_volume_is_followed_at_once(speak):
    full, lowered = speak(f"text={THREE}"), speak(f"text={THREE}", "at=16000", "new-volume=50")
    np.testing.assert_array_equal(lowered[:8000], full[:8000])
    np.testing.assert_allclose(lowered[8000 + STEP :], full[8000 + STEP :] / 2, atol=1)


@pytest.mark.parametrize(
    ("sentence", "count", "skipped", "rest"),
    [(0, 2, 2, "Then it rained."), (1, -5, -1, THREE), (1, 0, 0, THREE[17:]), (1, 7, 2, None)],
)
def test_it_skips_sentences(sentence, count, skipped, rest, speak):
    speech = spssx.Voice.load().speak(THREE)
    byte = 2 * round((speech.words[4 * sentence].start - speech.words[0].start + 0.1) * speech.rate)
    heard = speak(f"text={THREE}", f"at={byte}", f"skip={count}")
    ((sample, done),) = speak.events["skipped"]
    assert done == skipped and 2 * sample < byte + STEP
    if rest:
        assert_same_speech(heard[sample:], as_read(rest))
    else:
        assert len(heard) == sample


@both
def test_another_script_or_language_goes_to_its_voice(bits, speak, voices):
    assert_same_speech(speak("text=Привет мир", bits=bits), as_read("Привет мир", voices / "Иван.spssx"))
    assert_same_speech(speak("language=0x407", "text=42", bits=bits), as_read("42", voices / "friend.kept"))


def test_a_voice_that_was_damaged_since_says_so_in_another(speak, voices):
    (voices / "frail.spssx").write_text("no voice")
    heard, expected = speak("text=Go on", voice="frail"), as_read("Go on", voices / "friend.kept")
    assert len(heard) > len(expected) + 32000 and len(speak.events["word"]) == 2
    assert_same_speech(heard[-len(expected) :], expected)


@both
def test_an_abort_stops_it_within_a_block(bits, speak):
    assert 8000 <= 2 * len(speak(f"text={THREE}", "at=8000", "abort=1", bits=bits)) < 8000 + STEP


def test_a_thousand_aborted_requests_leave_memory_flat(speak):
    speak("text=Line ", "at=1", "abort=1", "repeat=1000")
    samples, sizes = zip(*speak.events["memory"], strict=True)
    print("SAPI's megabytes after each 200 requests:", [size / 1e6 for size in sizes])
    assert all(samples) and 0 < sizes[-1] < sizes[0] + 2e6
