"""`train` and `align`, with what users get wrong."""

import shutil

import numpy as np
import pytest
import soundfile

import spssx
from spssx.voice._label_file import read_label

FAULTS = {"toy01": "toy01.wav", "toy02": "line 2", "toy03": "cannot be aligned", "toy04": "no label"}


@pytest.fixture
def corpus(toy_corpus, tmp_path):
    return shutil.copytree(toy_corpus, tmp_path / "corpus")


@pytest.fixture
def spoilt(corpus):
    (corpus / "wav/toy01.wav").write_bytes(b"RIFF, but no more")
    (corpus / "labels/toy02.lab").write_text("0 100 x-pau+a@x_x/A:x\n100 soon pau-a+x@1_1/A:0\n")
    (corpus / "labels/toy03.lab").write_text("m-a+m@1_1/A:0\n" * 200)
    (corpus / "labels/toy04.lab").unlink()
    return corpus


def assert_each_fault_is_named(err):
    for name, reason in FAULTS.items():
        (line,) = (line for line in err.splitlines() if f"{name} is left out" in line)
        assert reason in line
    assert "20 utterances" in err and "4 left out" in err


def test_bad_utterances_are_named_and_the_rest_trains(command, spoilt, toy_work, tmp_path):
    status, out, err = command("train", spoilt, "--work", toy_work, "-o", tmp_path / "new/toy.spssx")
    assert (status, out) == (0, "")
    assert_each_fault_is_named(err)
    assert sorted(spssx.Voice.load(tmp_path / "new/toy.spssx").info()["skipped"]) == list(FAULTS)
    lines = err.splitlines()
    assert len(set(lines)) == len(lines) < 25  # a log gets no bars and no repeats


def test_bad_utterances_are_named_and_the_rest_are_aligned(command, spoilt, toy_work, tmp_path):
    status, _, err = command("align", spoilt, "--work", toy_work, "-o", tmp_path / "out")
    assert status == 0
    assert_each_fault_is_named(err)
    found = sorted((tmp_path / "out").glob("*.lab"))
    assert len(found) == len(list((tmp_path / "out").glob("*.TextGrid"))) == 20
    errors = [read_label(path).times - read_label(spoilt / "labels" / path.name).times for path in found]
    assert np.median(np.abs(np.concatenate(errors))) < 0.015


def test_odd_names_and_phones_stay_in_the_folder_and_stay_text(command, corpus, toy_work, tmp_path):
    textgrid = pytest.importorskip("praatio.textgrid")
    for label in (corpus / "labels").iterdir():
        label.write_text(label.read_text().replace("-pau+", '-"pau"+'))
    (ids := tmp_path / "ids").write_text("".join(f"toy{i:02}\n" for i in range(10)) + "../../escape\n")
    status, _, err = command("align", corpus, "--ids", ids, "--work", toy_work, "-o", tmp_path / "a/b/out")
    assert status == 0 and "escape is left out" in err
    assert {path.parent for path in (tmp_path / "a").rglob("*.*")} == {tmp_path / "a/b/out"}
    assert not list(tmp_path.glob("escape*"))
    grid = textgrid.openTextgrid(str(tmp_path / "a/b/out/toy00.TextGrid"), includeEmptyIntervals=True)
    phones = [entry.label for entry in grid.getTier("phones").entries]
    assert phones == list(read_label(corpus / "labels/toy00.lab").phones) and phones[0] == '"pau"'


@pytest.mark.parametrize("name", ["train", "align"])
def test_a_corpus_with_nothing_usable_writes_nothing(name, command, corpus, tmp_path):
    for path in (corpus / "wav").iterdir():
        soundfile.write(path, np.zeros(8000), 16000)
    status, _, err = command(name, corpus, "-o", tmp_path / "out")
    assert status == 1 and "no utterance can be used" in err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("train nowhere -o out", "no such folder"),
        ("train corpus -o corpus", "it is a folder"),
        ("train corpus -o ids/voice.spssx", "cannot be written"),
        ("train corpus -o " + "long" * 100, "cannot be written"),
        ("train corpus -o corpus/wav/toy00.wav", "would be overwritten"),
        ("train corpus --ids ids -o ids", "would be overwritten"),
        ("train corpus -o out.htsvoice", "spssx export"),
        ("train corpus -o out --work ids", "not a folder"),
        ("train corpus -o out --model hsm", "did you mean 'hsmm'"),
        ("train corpus -o out --model HSMM", "did you mean 'hsmm'"),
        ("train corpus -o out --config my.toml", "did you mean 'iterations'"),
        ("train corpus -o out --config none.toml", "cannot be read"),
        ("train corpus -o out --questions my.toml", "line 1"),
        ("train corpus -o out --ids none", "cannot be read"),
        ("align corpus -o ids", "not a folder"),
        ("align corpus -o corpus/labels", "would be lost"),
        ("align corpus -o out --config my.toml", "did you mean 'iterations'"),
    ],
    ids=lambda value: value[:40],
)
def test_a_mistake_is_one_line_before_any_work(words, reason, command, corpus, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ids").write_text("toy00\n")
    (tmp_path / "my.toml").write_text("[alignment]\nitertions = 2\n")
    before = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*") if path.is_file()}
    status, _, err = command(*words.split())
    assert status == 1 and err.count("\n") == 1 and reason in err
    assert before == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*") if path.is_file()}
