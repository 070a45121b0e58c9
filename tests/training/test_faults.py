"""Whatever befalls a run, it gives the right voice or none, and harms no other."""

import os
import random
import shutil
import signal
import tempfile
import time
from pathlib import Path

import pytest
import soundfile
from process import finish, start

import spssx

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")

KILLS = int(os.environ.get("SPSSX_TEST_KILLS", "4"))
OLD = b"an earlier voice"
OPTIONS = {"limit": 10, "model": "soft-tree", "jobs": 1}
WORDS = [word for name, value in OPTIONS.items() for word in (f"--{name}", value)]


def trained(corpus, work, **options):
    spssx.train(corpus, work=work, **OPTIONS | options).save(path := work / "voice.spssx")
    return path.read_bytes()


@pytest.fixture(scope="module")
def unbroken(toy_corpus, tmp_path_factory):
    """The work folder of a run that nothing befell, its voice, and how long it took."""
    work, began = tmp_path_factory.mktemp("unbroken"), time.monotonic()
    return work, trained(toy_corpus, work), time.monotonic() - began


@pytest.fixture
def work(unbroken, tmp_path):
    return shutil.copytree(unbroken[0], tmp_path / "work")


@pytest.fixture
def output(tmp_path):
    (tmp_path / "out").mkdir()
    (path := tmp_path / "out/voice.spssx").write_bytes(OLD)
    return path


def entries_of(work):
    return sorted([*work.glob("features/*"), *work.glob("stages/*")])


def under_way(process):
    assert process.stderr.readline() == "Reading recordings\n"
    return process


@pytest.mark.parametrize("seed", range(KILLS))
def test_a_killed_run_resumes_to_the_same_voice(seed, toy_corpus, unbroken, output, tmp_path):
    _, voice, seconds = unbroken
    process = under_way(start("train", toy_corpus, *WORDS, "--work", tmp_path / "work", "-o", output))
    time.sleep(random.Random(seed).random() * seconds)
    process.kill()
    finish(process)
    assert output.read_bytes() in (OLD, voice)
    finished = {path: path.stat().st_mtime_ns for path in entries_of(tmp_path / "work")}
    assert trained(toy_corpus, tmp_path / "work") == voice
    assert finished == {path: path.stat().st_mtime_ns for path in finished}
    assert not list(tmp_path.glob("work/scratch/run-*"))


@pytest.mark.parametrize(("name", "expected"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_stopped_run_says_so_and_leaves_nothing(name, expected, toy_corpus, output, tmp_path):
    (scratch := tmp_path / "tmp").mkdir()
    prelude = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    environment = os.environ | {"TMPDIR": str(scratch)}
    process = under_way(start("train", toy_corpus, "-o", output, prelude=prelude, env=environment))
    process.send_signal(getattr(signal, name))
    status, _, err = finish(process)
    assert status == expected and "Traceback" not in err
    assert output.read_bytes() == OLD and not list(scratch.iterdir())


def test_two_runs_share_a_work_folder(toy_corpus, unbroken, tmp_path):
    words = "train", toy_corpus, *WORDS, "--jobs", 2, "--work", tmp_path / "work", "-o"
    for process in [start(*words, tmp_path / name) for name in "ab"]:
        status, _, err = finish(process)
        assert status == 0 and "warning" not in err.lower()
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes() == unbroken[1]


def test_training_goes_on_when_nobody_reads_its_progress(toy_corpus, unbroken, work, output):
    with start("train", toy_corpus, *WORDS, "--work", work, "-o", output) as process:
        process.stderr.close()
    assert process.returncode == 0 and output.read_bytes() == unbroken[1]


@pytest.mark.parametrize("room", [10_000, 100_000])  # too little for one recording's features; for all
def test_a_full_disk_harms_nothing(room, toy_corpus, unbroken, output, tmp_path):
    prelude = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    words = "train", toy_corpus, *WORDS, "--work", tmp_path / "work", "-o", output
    status, _, err = finish(start(*words, prelude=prelude))
    assert status == 1 and "make room" in err and "Traceback" not in err
    assert [path.read_bytes() for path in output.parent.iterdir()] == [OLD]
    assert trained(toy_corpus, tmp_path / "work") == unbroken[1]


def test_a_read_only_folder_is_refused_at_once(command, toy_corpus):
    command("train", "nowhere", "-o", os.devnull)  # loads the modules, which another user may not read
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o555)
        user = os.geteuid()
        os.seteuid(user or 65534)  # root may write anywhere
        try:
            status, _, err = command("train", toy_corpus, "-o", folder / "out")
        finally:
            os.seteuid(user)
    assert status == 1 and err.count("\n") == 1 and "cannot be written (Permission denied)" in err


def test_damaged_entries_are_made_again(toy_corpus, unbroken, work, caplog):
    rng, entries = random.Random(0), entries_of(work)
    for path in entries:
        data = bytearray(path.read_bytes())
        data[rng.randrange(len(data))] ^= 1
        path.write_bytes(rng.choice([data, data[: len(data) // 2], b""]))
    assert trained(toy_corpus, work) == unbroken[1]
    assert caplog.text.count("is damaged") == len(entries)


def change_a_recording(corpus):
    path = corpus / "wav/toy03.wav"
    before, (samples, rate) = path.stat(), soundfile.read(path)
    samples[4000:6000] *= 0.5
    soundfile.write(path, samples, rate)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # neither its size nor its time tells


def change_a_label(corpus):
    path = corpus / "labels/toy03.lab"
    path.write_text(path.read_text().replace("/A:0", "/A:1"))


@pytest.mark.parametrize(
    "change",
    [
        change_a_recording,
        change_a_label,
        {"analysis": {"order": 12}},
        {"alignment": {"iterations": 1}},
        {"pitch": {"mdl_factor": 20}},
    ],
    ids=["recording", "label", "analysis", "alignment", "stream"],
)
def test_a_change_gives_the_voice_of_a_fresh_run(change, toy_corpus, unbroken, work, tmp_path):
    corpus = shutil.copytree(toy_corpus, tmp_path / "corpus")
    config = change(corpus) if callable(change) else change
    fresh = trained(corpus, tmp_path / "fresh", config=config)
    assert trained(corpus, work, config=config) == fresh != unbroken[1]
