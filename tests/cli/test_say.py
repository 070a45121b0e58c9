import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import av
import numpy as np
import pytest
import soundfile
from toy_text import TEXT, reading_letters

import spssx


@pytest.fixture(scope="module")
def voice_file(toy_voice, tmp_path_factory):
    path = tmp_path_factory.mktemp("voice") / "toy.spssx"
    reading_letters(toy_voice).save(path)
    return path


@pytest.fixture
def say(command, voice_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: command("say", "-v", voice_file, *words)


def assert_holds(file, speech):
    samples, rate = soundfile.read(file)
    assert rate == speech.rate
    np.testing.assert_allclose(samples, speech.samples, atol=2**-15)


def ends_of(path):
    return np.array([int(line.split()[1]) for line in path.read_text().splitlines()]) / 1e7


def test_text_is_spoken_with_every_control(say, voice_file, tmp_path):
    flags = (
        "--speed 2 --pitch-shift -3 --pitch-range 1.5 --volume -6 --rate 8000 --no-gv --write-labels timed"
    )
    assert say(TEXT, "-o", "a.wav", *flags.split()) == (0, "", "")
    controls = {"speed": 2, "pitch_shift": -3, "pitch_range": 1.5, "volume": -6, "rate": 8000, "gv": False}
    speech = spssx.Voice.load(voice_file).speak(TEXT, **controls)
    assert_holds("a.wav", speech)
    np.testing.assert_allclose(ends_of(tmp_path / "timed" / "a.lab"), [phone.end for phone in speech.phones])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_people_save_it_speaks_as_its_text(encoding, say, voice_file, tmp_path):
    (tmp_path / "a.txt").write_bytes("Masi humi.\r\n\r\nSama!\r\n".encode(encoding))
    assert say("--file", "a.txt", "-o", "a.wav")[0] == 0
    assert_holds("a.wav", spssx.Voice.load(voice_file).speak("Masi humi.\n\nSama!"))


def test_a_pipe_in_and_out_loads_nothing_that_trains(voice_file):
    command = [sys.executable, "-X", "importtime", "-m", "spssx", "say", "-v", voice_file]
    done = subprocess.run(command, input=TEXT.encode(), capture_output=True, check=True)
    assert_holds(io.BytesIO(done.stdout), spssx.Voice.load(voice_file).speak(TEXT))
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert "numpy" in imported and not imported & {"scipy", "matplotlib", "rich", "spssx.training"}


def test_a_listener_may_close_the_pipe(voice_file, tmp_path):
    command = [sys.executable, "-m", "spssx", "say", TEXT * 50, "-v", voice_file, "--write-labels", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as speaking:
        assert speaking.stdout.read(4) == b"RIFF"
        speaking.stdout.close()
        assert (speaking.stderr.read(), speaking.wait()) == (b"", 0)


def test_labels_of_another_kind_get_one_warning(say, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.lab").write_text("x-a+x/A:1/B:2\n")
    status, _, errors = say("--labels", ".", "-o", "out")
    assert status == 0 and errors.count("not of the kind") == 1


def test_one_label_goes_into_a_folder_named_with_a_slash(say, toy_corpus, tmp_path):
    assert say("--labels", toy_corpus / "labels" / "toy00.lab", "-o", "new/") == (0, "", "")
    assert (tmp_path / "new" / "toy00.wav").is_file()


def test_what_is_spoken_is_never_overwritten(say, toy_corpus, tmp_path):
    label = Path(shutil.copy(toy_corpus / "labels" / "toy00.lab", tmp_path))
    before = label.read_bytes()
    for words in "--labels . --write-labels . -o out", "--file toy00.lab -o toy00.lab":
        status, _, errors = say(*words.split())
        assert status == 1 and "overwritten" in errors and label.read_bytes() == before


@pytest.mark.parametrize("before", [b"", b"earlier"])
def test_appending_writes_one_true_header(before, voice_file, tmp_path):
    (path := tmp_path / "a.wav").write_bytes(before)
    appending = os.open(path, os.O_WRONLY | os.O_APPEND)  # as a shell does: not yet at the end
    subprocess.run(
        [sys.executable, "-m", "spssx", "say", TEXT, "-v", voice_file], stdout=appending, check=True
    )
    os.close(appending)
    spssx.Voice.load(voice_file).speak(TEXT).save(tmp_path / "b.wav")
    assert path.read_bytes() == before + (tmp_path / "b.wav").read_bytes()


@pytest.mark.parametrize(
    ("suffix", "codec"),
    [("flac", "flac"), ("ogg", "vorbis"), ("opus", "opus"), ("MP3", "mp3"), ("m4a", "aac")],
)
@pytest.mark.parametrize("rate", [16000, 5000, 96000])
def test_the_suffix_chooses_the_format(suffix, codec, rate, say, voice_file):
    assert say(TEXT, "--rate", rate, "-o", f"a.{suffix}") == (0, "", "")
    speech = spssx.Voice.load(voice_file).speak(TEXT, rate=rate)
    with av.open(f"a.{suffix}") as file:
        assert file.streams.audio[0].codec_context.codec.canonical_name == codec
        assert file.duration / 1e6 == pytest.approx(speech.seconds, abs=0.25)
        resampler = av.AudioResampler("flt", "mono", rate)
        frames = [part for frame in [*file.decode(audio=0), None] for part in resampler.resample(frame)]
    heard = np.concatenate([frame.to_ndarray()[0] for frame in frames])
    shared = min(len(heard), len(speech.samples))
    assert np.corrcoef(heard[:shared], speech.samples[:shared])[0, 1] > 0.9
    if suffix == "flac":
        assert_holds("a.flac", speech)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("suffix", ["ogg", "mp3"])
def test_a_full_disk_is_one_sentence(suffix, say, tmp_path):
    (tmp_path / f"a.{suffix}").symlink_to("/dev/full")
    status, _, errors = say(TEXT, "-o", f"a.{suffix}")
    assert status == 1 and "cannot be written" in errors and errors.count("\n") == 1


@pytest.mark.parametrize("text", ["", "  \n", "?!… --", "🙂"])
def test_nothing_to_say_is_one_sentence_and_no_file(text, say, tmp_path):
    status, _, errors = say(text, "-o", "a.wav")
    assert status == 1 and "nothing to say" in errors.splitlines()[-1]
    assert not list(tmp_path.iterdir())


def test_a_folder_of_labels_is_spoken_with_its_own_timing(say, toy_corpus, tmp_path):
    (tmp_path / "ids").write_text("toy03\ntoy01.lab\n")
    flags = "--ids ids --keep-timing --write-labels timed -o out"
    assert say("--labels", toy_corpus / "labels", *flags.split())[0] == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["toy01.wav", "toy03.wav"]
    given, spoken = (ends_of(folder / "toy03.lab") for folder in (toy_corpus / "labels", tmp_path / "timed"))
    np.testing.assert_allclose(spoken, given, atol=0.00251)
    assert soundfile.info("out/toy03.wav").duration == pytest.approx(spoken[-1])


def test_a_master_label_file_is_spoken_into_a_folder(say, toy_corpus, toy_voice, tmp_path):
    label = toy_corpus / "labels" / "toy00.lab"
    (tmp_path / "all.mlf").write_text(
        f'#!MLF!#\n"*/one.lab"\n{label.read_text()}.\n"*/two.lab"\n9 x-a+x\n.\n'
    )
    status, _, errors = say("--labels", "all.mlf", "-o", "out")
    assert status == 1 and "two: " in errors
    assert_holds("out/one.wav", toy_voice.speak_labels(label))


def test_a_bad_label_is_named_and_the_rest_are_spoken(say, toy_corpus, tmp_path):
    shutil.copy(toy_corpus / "labels" / "toy00.lab", tmp_path)
    (tmp_path / "bad.lab").write_text("0 500000 x-pau+a\nsoon later pau-a+x\n")
    status, _, errors = say("--labels", ".", "-o", "out")
    assert status == 1 and "bad.lab, line 2" in errors and "1 of 2" in errors
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["toy00.wav"]


@pytest.mark.parametrize(
    ("words", "status", "reason"),
    [
        ("Masi --labels a.lab", 2, "one of TEXT"),
        ("Masi --keep-timing", 2, "go with --labels"),
        ("Masi --pitch-shift 40", 2, "--pitch-shift is 40.0; it must be from -24 to 24"),
        ("Masi -o a.spssx", 1, "end the name in .wav"),
        ("Masi -o a.wav --subtitles a.txt", 1, ".srt or .vtt"),
        ("--labels a.lab --subtitles a.srt", 2, "needs text"),
        ("Masi -o .", 1, "it is a folder"),
        ("--file no.txt -o a.wav", 1, "no.txt"),
        ("--labels . -o out", 1, "no .lab file"),
        ("Masi -v no.spssx", 1, "no.spssx"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(words, status, reason, say, tmp_path):
    done = say(*words.split())
    assert done[0] == status and reason in done[2]
    assert not list(tmp_path.iterdir())


def test_info_tells_the_models_and_the_corpus(command, voice_file):
    shown = command("info", voice_file)[1]
    assert all(part in shown for part in ("16000 Hz", "text (letters)", "hsmm:", "sentences    24"))
    assert json.loads(command("info", voice_file, "--json")[1]) == spssx.Voice.load(voice_file).info()
