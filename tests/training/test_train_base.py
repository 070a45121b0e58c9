"""The script that rebuilds the base, on two small speakers."""

import sys
from pathlib import Path

import pytest
from scripts.train_base import __main__ as script
from scripts.train_base import acoustic, checkpoints, corpora

import spssx
from spssx.fitting._pretrained._base import Base
from spssx.training._demo_sentences import SENTENCES


def read(folder):
    for speaker in sorted(folder.glob("speaker*")):
        texts = {path: path.with_suffix(".txt").read_text() for path in sorted(speaker.glob("*.wav"))}
        yield corpora.Speaker(speaker.name, "en-us", texts)


@pytest.fixture
def run(tmp_path, monkeypatch):
    voice, folder = spssx.Voice.load(), tmp_path / "sources" / "arctic-slt"
    for speaker, shift in enumerate((0, -6)):
        for number, text in enumerate(SENTENCES[:3]):
            voice.speak(text, pitch_shift=shift).save(folder / f"speaker{speaker}" / f"{number}.wav")
            (folder / f"speaker{speaker}" / f"{number}.txt").write_text(text)
    (folder / "COPYING").write_text("Some terms.")
    listed = (corpora.PublicCorpus("arctic-slt", "a public place", "Some speakers (CC0)", read),)
    monkeypatch.setattr(script, "CORPORA", listed)
    monkeypatch.setattr(corpora, "CORPORA", listed)
    monkeypatch.setattr(acoustic, "REALIGNMENTS", (2,))
    monkeypatch.setattr(acoustic, "_SURVEYED_PHONES", 300)
    monkeypatch.setattr(acoustic, "_BATCH_PHONES", 20)
    monkeypatch.setattr(checkpoints, "_STEPS_A_CHECKPOINT", 1)

    def run(name, *more, sources=folder.parent):
        output = tmp_path / f"{name}.weights"
        words = sources, "--work", tmp_path / name, "-o", output, "--steps", 4, "--refiner-steps", 2, *more
        monkeypatch.setattr(sys, "argv", ["train_base", *map(str, words)])
        script.main()
        return output

    return run


def test_a_run_that_was_stopped_again_and_again_gives_the_same_base(run, monkeypatch):
    whole = run("whole", "--jobs", 1)
    stops = ["speaker1", "acoustic: step 3", "refiner: step 1"]

    def stop(line):
        if stops and stops[0] in line:
            raise KeyboardInterrupt(stops.pop(0))

    monkeypatch.setattr(script, "report", stop)
    while stops:
        with pytest.raises(KeyboardInterrupt):
            run("stopped", "--jobs", 2)
    assert run("stopped").read_bytes() == whole.read_bytes()

    monkeypatch.setattr("spssx.fitting._pretrained._base.PATH", whole)
    base = Base.load()
    assert "Some speakers (CC0)" in base.notice and "Some terms." in base.notice
    assert [(each["name"], each["sentences"]) for each in base.record["speakers"]] == [
        ("speaker0", 3),
        ("speaker1", 3),
    ]


def test_a_missing_corpus_is_named_with_where_to_get_it(run):
    with pytest.raises(SystemExit, match="arctic-slt is missing; get it from a public place"):
        run("none", sources=Path("nowhere"))
