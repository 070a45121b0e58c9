"""The public corpora, and the rule that splits each."""

import random
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import soundfile
from scripts.train_base.corpora import librispeech

from bench.speed._timing import CORPUS
from spssx._errors import InputError
from spssx.corpus._read import read_corpus
from spssx.corpus._utterance import Utterance

TITLES = {"slt": "slt", "lj": "LJ Speech", "ru": "`festvox-ru`"}
USUAL_PLACES = {
    "slt": CORPUS,
    "lj": CORPUS.parent / "ljspeech",
    "ru": Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits"),
}
_LEAST_SENTENCES = {"slt": 1066, "lj": 100, "ru": 620}
_JUDGED = 20


@dataclass(frozen=True, eq=False)
class Corpus:
    speaker: str
    path: Path
    train: list[str]  # a voice of N sentences has the first N
    test: list[str]  # sorted
    variant: str = ""

    @property
    def name(self) -> str:
        return self.speaker + self.variant

    @property
    def title(self) -> str:
        return TITLES.get(self.speaker, f"LibriSpeech {self.speaker}")

    @property
    def language(self) -> str:
        return "ru" if self.speaker == "ru" else "en-us"

    @property
    def judged(self) -> int:
        """The models of listeners hear the first so many test sentences."""
        return _JUDGED

    @cached_property
    def sentences(self) -> dict[str, Utterance]:
        found = read_corpus(self.path, [*self.train[:8], *self.test], from_text=True, language=self.language)
        return {each.name: each for each in found.utterances}

    def sentences_in(self, minutes: float) -> int:
        """How many of the first training sentences come nearest to lasting so long."""
        found = read_corpus(self.path, self.train, from_text=True, language=self.language).utterances
        ends = np.cumsum([soundfile.info(each.audio).duration for each in found])
        return int(np.abs(ends - 60 * minutes).argmin()) + 1

    def label(self, name: str) -> Path | None:
        return self.path / "labels" / f"{name}.lab" if self.variant == ".labels" else None

    def for_tuning(self) -> "Corpus":
        """The last training sentences stand in for the test set, which no choice of a setting may see."""
        held = min(len(self.train) // 4, 60)
        return replace(self, train=self.train[:-held], test=sorted(self.train[-held:]), variant=".tuning")

    def with_labels(self) -> "Corpus | None":
        """Of a copy that has timed HTS labels, which then tell the scorer where the pauses are."""
        labelled = replace(self, variant=".labels")
        return labelled if labelled.label(self.test[0]).exists() else None


def split(speaker: str, names: list[str]) -> tuple[list[str], list[str]]:
    """Training and test names. Two are shuffled, because their speakers' pitch drifts through the corpus."""
    names = sorted(names)
    if speaker == "lj":
        return [name for number, name in enumerate(names[:100], 1) if number % 5], names[4:100:5]
    if speaker == "slt":
        train = names[:1000]
        random.Random(0).shuffle(train)
        return train, names[1000:1066]
    random.Random(0).shuffle(names)
    return names[:-20], sorted(names[-20:])


def open_corpus(speaker: str, path: Path) -> Corpus:
    """In any layout that spssx reads."""
    names = [each.name for each in read_corpus(path, from_text=True).utterances]
    if len(names) < (least := _LEAST_SENTENCES[speaker]):
        raise InputError(f"{path} has {len(names)} sentences, and the split of {speaker} needs {least}.")
    return Corpus(speaker, path, *split(speaker, names))


def open_librispeech(reader: str, test_clean: Path, work: Path) -> Corpus:
    """Five minutes of shuffled sentences train, and 20 others test. `work` gets the text in lower case."""
    (speaker,) = (each for each in librispeech(test_clean) if each.name.endswith(f"-{reader}"))
    (folder := work / "corpora" / reader).mkdir(parents=True, exist_ok=True)
    for recording, text in speaker.texts.items():
        if not (link := folder / recording.name).exists():
            link.symlink_to(recording.resolve())
            link.with_suffix(".txt").write_text(text)
    names = sorted(recording.stem for recording in speaker.texts)
    random.Random(0).shuffle(names)
    count = Corpus(reader, folder, names, []).sentences_in(5)
    return Corpus(reader, folder, names[:count], sorted(names[count : count + _JUDGED]))
