"""Trains voices and has them speak the test sentences. A rerun makes only what the work folder lacks."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

import spssx
from bench.claims._corpora import TITLES, USUAL_PLACES, Corpus, open_corpus
from bench.claims._systems import System
from bench.speed.vocoders import pyworld_vocode
from spssx._arrays import Floats
from spssx._errors import InputError
from spssx.audio._analysis import analyse, choose_spec
from spssx.audio._fine_analysis import analyse_finely, fine_spec
from spssx.audio._reading import read_audio
from spssx.audio._spec import AnalysisOptions
from spssx.training._config import resolve_config
from spssx.voice._synthesis import SynthesisOptions, vocode
from spssx.voice._trajectories import checked_features
from spssx.voice._wav import write_wav

# As users hear it; without the work on naturalness; unsharpened; and unsharpened through pyworld's vocoder.
Manner = Literal["", "plain", "flat", "pyworld"]
Copy = Literal["recordings", "vocoded", "vocoded-finely"]


@dataclass(frozen=True)
class Spoken:
    corpus: Corpus
    folder: Path

    @property
    def paths(self) -> list[Path]:
        return [self.folder / f"{name}.wav" for name in self.corpus.test]


@dataclass(frozen=True, eq=False)
class Studio:
    work: Path
    corpora: dict[str, Corpus]
    jobs: int | None = None
    most_sentences: int = 1000

    @property
    def shared(self) -> dict[str, Any]:
        return {"work": self.work / "training", "jobs": self.jobs}

    @property
    def first(self) -> Corpus:
        """For the comparisons that are made on one speaker."""
        return next(iter(self.corpora.values()))

    def sizes(self, corpus: Corpus, *wanted: int) -> list[int]:
        return sorted({min(size, len(corpus.train), self.most_sentences) for size in wanted})

    def cases(self, *slt_sizes: int) -> list[tuple[Corpus, int]]:
        """Every speaker at 100 sentences or all there are, and slt at other sizes too."""
        return [
            (corpus, size)
            for speaker, corpus in self.corpora.items()
            for size in self.sizes(corpus, 100, *(slt_sizes if speaker == "slt" else ()))
        ]

    def voice(self, system: System) -> spssx.Voice:
        if system.name == "builtin":
            return spssx.Voice.load()
        if not (path := self.work / f"{system.title}.spssx").exists():
            corpus, given = system.corpus, self.shared | {"ids": system.corpus.train[: system.size]}
            if system.name == "adapted":
                voice = spssx.adapt(spssx.Voice.load(), corpus.path, **given)
            else:
                text = (
                    {} if corpus.label(corpus.test[0]) else {"language": corpus.language, "from_text": True}
                )
                voice = spssx.train(corpus.path, config=system.tables, **text, **given)
            voice.save(path)
        return spssx.Voice.load(path)

    def speech(self, system: System, manner: Manner = "") -> Spoken:
        """A voice of labels keeps their timing."""
        corpus, sharpened = system.corpus, manner in ("", "plain")

        @cache
        def speaker() -> spssx.Voice:
            voice = self.voice(system)
            if manner == "plain":
                return spssx.Voice(replace(voice._parts, synthesis=SynthesisOptions(), refiner=None))
            return voice

        def speak(name: str) -> tuple[Floats, int]:
            voice, label, text = speaker(), corpus.label(name), corpus.sentences[name].text
            if manner == "pyworld":
                plan = voice.trajectories(
                    None if label else text, labels=label, keep_timing=bool(label), gv=False
                )
                return pyworld_vocode(checked_features(voice._spec, plan), voice._parts.spec), voice.rate
            if label:
                return voice.speak_labels(label, keep_timing=True, gv=sharpened).samples, voice.rate
            return voice.speak(text, gv=sharpened).samples, voice.rate

        return self._written(corpus, "-".join(filter(None, [system.title, manner])), speak)

    def copy(self, corpus: Corpus, kind: Copy) -> Spoken:
        """The recordings, or what the plain voice's vocoder or the default's makes of their own features."""
        firsts = [corpus.sentences[name].audio for name in corpus.train[:8]]
        spec = cache(lambda: choose_spec(AnalysisOptions(), firsts))

        def speak(name: str) -> tuple[Floats, int]:
            samples, rate = read_audio(corpus.sentences[name].audio)
            if kind == "recordings":
                return samples, rate
            features = analyse(samples, spec())
            if kind == "vocoded":
                return vocode(features, spec(), SynthesisOptions()), rate
            fine = analyse_finely(samples, features, spec())
            return vocode(fine, fine_spec(spec()), resolve_config().synthesis), rate

        return self._written(corpus, f"{corpus.name}-{kind}", speak)

    def _written(self, corpus: Corpus, title: str, speak: Callable[[str], tuple[Floats, int]]) -> Spoken:
        spoken = Spoken(corpus, self.work / "speech" / title)
        spoken.folder.mkdir(parents=True, exist_ok=True)
        for path in spoken.paths:
            if not path.exists():
                write_wav(path, *speak(path.stem))
        return spoken


def parse_studio(parser: argparse.ArgumentParser) -> tuple[Studio, argparse.Namespace]:
    """Adds the options that name the corpora and the work folder. If none is named, all found are used."""
    parser.add_argument("--work", type=Path, required=True, help="keeps voices, speech and scores")
    for speaker, title in TITLES.items():
        parser.add_argument(f"--{speaker}", type=Path, metavar="DIR", help=f"a copy of {title}")
    parser.add_argument("--sentences", type=int, default=1000, metavar="N", help="the most to train on")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_intermixed_args()
    named = {speaker: path for speaker in TITLES if (path := getattr(arguments, speaker))}
    if not (places := named or {speaker: path for speaker, path in USUAL_PLACES.items() if path.exists()}):
        parser.error("name a corpus with --slt, --lj or --ru")
    try:
        corpora = {speaker: open_corpus(speaker, path) for speaker, path in places.items()}
    except InputError as error:
        parser.error(str(error))
    return Studio(arguments.work, corpora, arguments.jobs, arguments.sentences), arguments
