"""spssx-say, against `spssx say`."""

import os
import shutil
import signal
import subprocess
import sys
import sysconfig
from importlib.metadata import PackageNotFoundError, files
from pathlib import Path

import pytest
from fixture_voices import FOLDER, LABEL
from native_programs import SAY

from spssx._voice_folder import voice_folder
from spssx.voice._voice import BUILT_IN

LETTERS, LABELS = FOLDER / "version2/text.spssx", FOLDER / "version2/hsmm.spssx"
STORY = "Sámi musa,\nhi “sa”.\n\nHumi\n"
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and signals")


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPSSX_VOICES", str(tmp_path / "voices"))
    Path("story.txt").write_text(STORY, encoding="utf-8")
    Path("words.tsv").write_text("sami\tmu\n")
    Path("wrong.tsv").write_text("sami\tmu\nmusa\n")
    Path("timed.lab").write_text("".join(f"{i}000000 {i + 1}000000 {c}\n" for i, c in enumerate(LABEL)))


def say(*words, program=SAY, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "input": b""}
    return subprocess.run([program, *map(str, words)], timeout=300, **pipes | options)


def wav(*words, **options):
    done = say("-o", "native.wav", *words, **options)
    assert done.returncode == 0, done.stderr
    return Path("native.wav").read_bytes()


@pytest.mark.parametrize(
    "words",
    [
        ["Dr. Lee paid $5,", "didn't she?"],
        ["-v", LETTERS, "--speed", "3", "--pitch-shift", "-2.5", "--pitch-range=2", "--volume", "20", "Sami"],
        ["-v", LETTERS, "--rate", "22050", "--no-gv", "--lexicon", "words.tsv", "Sami\r\n\rhu"],
        ["--no-question-rise", "Is it?"],
        ["-v", FOLDER / "refined.spssx", "--labels", "timed.lab", "--no-echo"],
        ["-v", FOLDER / "refined.spssx", "--labels", "timed.lab", "--no-sharpening"],
        ["-v", LETTERS, "<speak>Sa<break time='1s'/>mi</speak>"],
        ["-v", LETTERS, "--plain", "<speak>Sami</speak>"],
        ["-v", LETTERS, "--file", "story.txt"],
        ["-v", LETTERS, "--", "--sami"],
        ["-v", LABELS, "--labels", "timed.lab"],
        ["-v", LABELS, "--labels", "timed.lab", "--keep-timing"],
    ],
)
def test_it_writes_the_same_file(words, command):
    assert command("say", "-o", "python.wav", *words)[0] == 0
    assert wav(*words) == Path("python.wav").read_bytes()


def test_it_speaks_an_htsvoice(command):
    assert command("export", LABELS, "-o", "toy.htsvoice")[0] == 0
    command("say", "-o", "python.wav", *(words := ["-v", "toy.htsvoice", "--labels", "timed.lab"]))
    assert wav(*words) == Path("python.wav").read_bytes()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--speed", "9", "Hi"], "--speed is 9; it must be from 0.5 to 8"),
        (["--pitch-shift", "high", "Hi"], "--pitch-shift needs a number"),
        (["--sped", "2", "Hi"], "no option --sped"),
        (["Hi", "--rate"], "--rate needs a value"),
        (["Hi", "--file", "story.txt"], "give one of"),
        (["Hi", "--keep-timing"], "goes with --labels"),
        (["--file", "absent.txt"], "absent.txt: No such file"),
        (["--file", LETTERS], "is not a text file"),
        (["-v", "nobody", "Hi"], "no voice of that name"),
        (["-v", "story.txt", "Hi"], "story.txt"),
        (["-v", LABELS, "Hi"], "labels only"),
        (["--lexicon", "wrong.tsv", "Hi"], "wrong.tsv, line 2"),
        (["--labels", "story.txt"], "story.txt"),
        (["..."], "nothing to say"),
        (["--file", "story.txt", "-o", "story.txt"], "would be overwritten"),
        (["Hi", "-o", "."], "it is a folder"),
        (["Hi", "-o", "mine.spssx"], "this is for sound"),
        (["Sami. Hi. " + "a" * 5000], "the limit is"),
    ],
)
def test_it_fails_the_same_way_and_changes_nothing(words, said, command, tmp_path):
    Path("old.wav").write_text("old")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = say(*(words := ["-v", LETTERS, "-o", "old.wav", *words]))
    assert said in done.stderr.decode().splitlines()[-1]
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert done.returncode == command("say", *words)[0] != 0


def test_it_does_not_put_wav_in_a_file_of_another_kind():
    assert b"only WAV" in say("Hi", "-o", "hi.MP3").stderr
    assert not Path("hi.MP3").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_text_may_be_saved_any_way(encoding, ending):
    text = " " * 65533 + "𝐒" + STORY  # a character lies across two reads
    Path("saved.txt").write_bytes(text.replace("\n", ending).encode(encoding))
    assert wav("-v", LETTERS, "-f", "saved.txt") == wav("-v", LETTERS, input=text.encode())


def test_a_western_code_page_is_read_and_another_is_refused():
    done = say(input="Café’s".encode("cp1252"))
    assert done.stdout == say("Café’s").stdout
    assert b"cp1252" in done.stderr
    assert b"stdin, line 2: this is not valid UTF-8" in say(input="Hi\nпривет".encode("cp1251")).stderr


def test_a_line_is_spoken_as_it_ends_and_the_listener_may_leave():
    first = wav("-v", LETTERS, "Sami.")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([SAY, "-v", LETTERS], **pipes) as process:
        os.write(process.stdin.fileno(), b"Sami.\n")
        streamed = process.stdout.read(len(first))
        process.stdout.close()
        os.write(process.stdin.fileno(), b"Musa.\n")
        assert (process.wait(300), process.stderr.read()) == (0, b"")
    assert streamed[44:] == first[44:]
    assert int.from_bytes(streamed[40:44], "little") > 2**31


@posix
@pytest.mark.parametrize("mode", ["ab", "r+b"])
def test_the_header_is_mended_where_it_was_written(mode):
    Path("both").write_bytes(b"before")
    with open("both", mode) as file:
        file.seek(0, os.SEEK_END if mode == "r+b" else os.SEEK_SET)  # a shell's >> starts at 0
        say("-v", LETTERS, "Sami", stdout=file)
        os.write(file.fileno(), b"after")
    assert Path("both").read_bytes() == b"before" + wav("-v", LETTERS, "Sami") + b"after"


@posix
def test_a_link_stays_a_link_and_folders_are_made():
    Path("link.wav").symlink_to("new/folder/real.wav")
    say("-v", LETTERS, "Sami", "-o", "link.wav")
    assert Path("link.wav").is_symlink()
    assert Path("new/folder/real.wav").read_bytes() == wav("-v", LETTERS, "Sami")


@posix
def test_a_signal_or_a_full_disk_leaves_no_half_file():
    import resource

    Path("out").mkdir()
    words = ["-v", LETTERS, "-o", "out/half.wav"]
    with subprocess.Popen([SAY, *words], stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(b"Sami.\n" + b" " * 200_000)  # more than a pipe holds, so it has begun
        process.stdin.flush()
        process.send_signal(signal.SIGTERM)
        assert (process.wait(300), process.stderr.read()) == (143, b"spssx-say: terminated.\n")
    done = say(*words, "Sami", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)))
    assert (done.returncode, b"cannot be written" in done.stderr) == (1, True)
    assert not os.listdir("out")


@pytest.mark.parametrize("variable", ["SPSSX_VOICES", "XDG_DATA_HOME", "HOME"])
@posix
def test_it_finds_a_voice_where_python_keeps_it(variable, monkeypatch, tmp_path):
    monkeypatch.setenv("SPSSX_VOICES", "")
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv(variable, str(tmp_path / "chosen"))
    voice_folder().mkdir(parents=True)
    shutil.copy(LETTERS, voice_folder() / "mé.2.spssx")
    (voice_folder() / "mé.2.htsvoice").touch()
    Path("mé.2").mkdir()
    assert wav("-v", "mé.2", "Sami") == wav("-v", LETTERS, "Sami")


@posix
def test_it_finds_its_voice_and_espeak_from_its_own_place(tmp_path):
    """As pipx lays it out: a link to a program in an environment that is not active."""
    packages = tmp_path / "env/lib/python{}.{}/site-packages".format(*sys.version_info)
    for folder in packages / "spssx/voice", packages / "espeakng_loader", tmp_path / "env/bin":
        folder.mkdir(parents=True)
    Path("link").symlink_to(shutil.copy(SAY, tmp_path / "env/bin"))
    shutil.copy(LETTERS, packages / "spssx/voice/builtin.spssx")
    assert wav("Sami", program="./link", env={}) == wav("-v", LETTERS, "Sami")

    library = packages / "espeakng_loader" / f"libespeak-ng{'.dylib' if sys.platform == 'darwin' else '.so'}"
    library.write_text("no library")
    assert bytes(library) in say("-v", BUILT_IN, "Hi", program="./link", env={}).stderr


def test_the_wheel_has_the_programs_and_no_library():
    try:
        installed = {path.name: path.locate() for path in files("spssx")}
    except PackageNotFoundError:
        installed = {}
    if "builtin.spssx" not in installed:
        pytest.skip("spssx was not installed from a wheel")
    assert installed[Path(SAY).name].parent.samefile(sysconfig.get_path("scripts"))
    assert not [name for name in installed if name.startswith("libspssx") or name.endswith((".h", ".pc"))]
    if sys.platform == "linux":
        assert all(b".symtab" not in installed[name].read_bytes() for name in ("spssx-say", "sd_spssx"))
