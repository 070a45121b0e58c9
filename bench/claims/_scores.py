"""Every sentence's share of each measure, kept in the work folder."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from bench import score
from bench.claims._corpora import Corpus
from bench.claims._studio import Spoken, Studio
from bench.claims._systems import System, every_stream
from bench.claims._tables import Tallies
from spssx._workers import Workers
from spssx.corpus._read import read_corpus
from spssx.evaluation._measures import MEASURES, tally_of
from spssx.evaluation._scoring_set import ScoringSet, scoring_set
from spssx.voice._label import Label


def _kept(work: Path, name: str, compute: Callable[[], Tallies]) -> Tallies:
    if not (path := work / "scores" / f"{name}.json").exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(compute()))
    return json.loads(path.read_text())


def _of_speech(spoken: Spoken, kind: str, compute: Callable[[], Tallies]) -> Tallies:
    return _kept(spoken.folder.parents[1], f"{spoken.folder.name}.{kind}", compute)


def errors(spoken: Spoken) -> Tallies:
    """By bench/score.py."""
    corpus = spoken.corpus

    def compute() -> Tallies:
        centre_hz, naturals = _recordings(corpus)
        found = [
            score.sentence_errors(
                natural, score.analyse(score.read_audio(path), centre_hz), corpus.label(path.stem)
            )
            for natural, path in zip(naturals, spoken.paths, strict=True)
        ]
        return {key: [(each[key].sum(), each[key].size) for each in found] for key in score.FINISH}

    return _of_speech(spoken, f"errors{corpus.variant}", compute)


@cache
def _recordings(corpus: Corpus) -> tuple[float, list[score.Analysis]]:
    naturals = [score.read_audio(corpus.sentences[name].audio) for name in corpus.test]
    centre_hz = score.usual_pitch(naturals)
    return centre_hz, [score.analyse(each, centre_hz) for each in naturals]


def word_errors(spoken: Spoken) -> Tallies:
    """Of English alone."""

    def compute() -> Tallies:
        texts = {name: each.text for name, each in spoken.corpus.sentences.items()}
        return {"wer_percent": [(100 * n, words) for n, words in score.word_errors(texts, spoken.paths)]}

    return _of_speech(spoken, "words", compute) if spoken.corpus.language == "en-us" else {}


def marks(spoken: Spoken) -> Tallies:
    """By bench/listen.py for each window; and the cosine of a sentence's embedding and its recording's.

    NISQA is added if that variable names a checkout of github.com/gabrielmittag/NISQA.
    """

    def compute() -> Tallies:
        import torch
        from resemblyzer import preprocess_wav

        from bench import listen

        (panel, encoder), corpus = _judges(), spoken.corpus
        with torch.inference_mode():
            heard = listen.windows(spoken.folder, corpus.judged)
            found = {name: [(judge(each), 1) for each in heard] for name, judge in panel.items()}
        paths = spoken.paths[: corpus.judged]
        clips = [listen.levelled(path) for path in paths]
        recorded = (listen.levelled(corpus.sentences[path.stem].audio) for path in paths)
        pairs = zip(clips, recorded, strict=True)
        vectors = [[encoder.embed_utterance(preprocess_wav(each)) for each in pair] for pair in pairs]
        if checkout := os.environ.get("NISQA"):
            found["nisqa"] = [(mark, 1) for mark in listen.nisqa(clips, Path(checkout))]
        return found | {"likeness": [(float(ours @ theirs), 1) for ours, theirs in vectors]}

    return _of_speech(spoken, "marks", compute)


@cache
def _judges() -> tuple[Any, Any]:
    from resemblyzer import VoiceEncoder

    from bench import listen

    return listen.judges(), VoiceEncoder("cpu", verbose=False)


def on_features(studio: Studio, system: System) -> Tallies:
    """As `spssx eval` scores."""

    def compute() -> Tallies:
        with scored_on(studio, system) as test:
            tallies = test.scores(False, Workers(studio.jobs))._tallies
        return {key: tallies[:, column].tolist() for column, key in enumerate(MEASURES)}

    return _kept(studio.work, f"{system.title}.features", compute)


def durations(studio: Studio, system: System) -> Tallies:
    """The same error of phones' durations, for a voice that may be too poor to align with."""

    def compute() -> Tallies:
        parts, found = studio.voice(system)._parts, []
        for label in _timed_labels(studio, system.corpus).values():
            contexts = parts.questions.ask(label.contexts)
            spoken = parts.state_durations(contexts).sum(axis=1) * parts.spec.frame_seconds
            found.append(tally_of((1000 * (spoken - np.diff(label.times).ravel())[~contexts.pauses]) ** 2))
        return {"duration_ms": found}

    return _kept(studio.work, f"{system.title}.durations", compute)


@contextmanager
def scored_on(studio: Studio, system: System) -> Iterator[ScoringSet]:
    corpus, labels = system.corpus, _timed_labels(studio, system.corpus)
    texts = read_corpus(corpus.path, list(labels), from_text=True, language=corpus.language)
    with scoring_set(
        studio.voice(system)._parts, texts, studio.shared["work"], Workers(studio.jobs), labels
    ) as test:
        yield test


@cache
def _timed_labels(studio: Studio, corpus: Corpus) -> dict[str, Label]:
    """One HSMM of 100 sentences finds the pauses and times for all voices of a corpus."""
    aligner = System(corpus, studio.sizes(corpus, 100)[0], "mdl-1", every_stream("hsmm", mdl_factor=1))
    texts = read_corpus(corpus.path, corpus.test, from_text=True, language=corpus.language)
    with scoring_set(
        studio.voice(aligner)._parts, texts, studio.shared["work"], Workers(studio.jobs)
    ) as test:
        return {each.name: test.label(i) for i, each in enumerate(test.analysed.corpus.utterances)}
