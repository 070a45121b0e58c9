"""Sentences with settled labels and times, against which any number of voices are scored."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._errors import log
from spssx._workers import Workers
from spssx.adaptation._align import Script, best_paths, can_align, settled
from spssx.adaptation._corpus import analysed_for
from spssx.adaptation._start import roughly_moved
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._utterance import Corpus
from spssx.evaluation._distances import frame_distances
from spssx.evaluation._likelihoods import generated_likelihoods, natural_likelihoods
from spssx.evaluation._measures import Scores, Tally, tally_of
from spssx.voice._features import Features
from spssx.voice._label import Label
from spssx.voice._parts import VoiceParts

_LEAST_COVERED, _MOST_OVERRUN_SECONDS = 0.3, 0.3  # beyond these, a label's times are another recording's
_SLACK = 0.3  # the recordings may be another speaker's


@dataclass(frozen=True, eq=False)
class ScoringSet:
    """A voice and the recordings, in the same features. Every utterance has a timed label."""

    parts: VoiceParts
    analysed: AnalysedCorpus
    original: VoiceParts  # at its own rate, as users hear it

    def natural(self, index: int) -> Features:
        return Features.unpack(self.analysed.frames.read(slice(index, index + 1)).values, self.analysed.spec)

    def label(self, index: int) -> Label:
        label = self.analysed.corpus.utterances[index].label
        assert label is not None
        return label

    def edges(self, index: int) -> Floats:
        """The boundaries of the recording's phones, in seconds."""
        times = self.label(index).times
        assert times is not None
        return np.maximum.accumulate(np.append(times[0, 0], times[:, 1]))

    def scores(self, gv: bool, workers: Workers) -> Scores:
        names = [utterance.name for utterance in self.analysed.corpus.utterances]
        indices = range(len(names))
        paths: list[Ints | None] = [None] * len(names)
        if can_align(self.parts):
            paths = best_paths(self.parts, self.analysed, list(map(self.label, indices)), workers)
        tallies = workers.map(lambda index: self._tally(index, paths[index], gv), indices, "Scoring")
        return Scores(dict(zip(names, tallies, strict=True)))

    def _tally(self, index: int, path: Ints | None, gv: bool) -> Tally:
        parts, label, natural = self.parts, self.label(index), self.natural(index)
        contexts, shift = parts.questions.ask(label.contexts), parts.spec.frame_seconds
        edges = self.edges(index)
        first, *ends = np.rint(edges / shift).astype(int).clip(0, len(natural))
        speech = np.repeat(~contexts.pauses, np.diff([first, *ends]))
        labelled = natural[first : ends[-1]]

        kept = parts.state_durations(contexts, label)
        generated = parts.generate(contexts, kept, gv, labelled)
        tally = frame_distances(labelled, generated, speech, parts.spec)
        tally |= generated_likelihoods(parts, contexts, kept, generated, labelled)
        late = parts.state_durations(contexts).sum(axis=1) * shift - np.diff(edges)
        tally["duration_ms"] = tally_of((1000 * late[~contexts.pauses]) ** 2)
        if path is not None:
            tally |= natural_likelihoods(parts, contexts, path, natural)
        return tally


@contextmanager
def scoring_set(
    original: VoiceParts,
    corpus: Corpus,
    work: str | PathLike[str] | None,
    workers: Workers,
    labels: dict[str, Label] | None = None,
) -> Iterator[ScoringSet]:
    """Missing times come from aligning with the voice, unless an earlier set's `labels` give them."""
    with analysed_for(original, corpus, work, workers) as (parts, analysed):
        if labels is None:
            analysed, labels = _timed_labels(parts, analysed, workers)
        utterances = tuple(replace(each, label=labels[each.name]) for each in analysed.corpus.utterances)
        yield ScoringSet(
            parts, replace(analysed, corpus=replace(analysed.corpus, utterances=utterances)), original
        )


def seen_warning(parts: VoiceParts, corpus: Corpus) -> list[str]:
    """Says so, and returns what it said, if the voice has heard some of these sentences."""
    trained = set(parts.record.get("utterances", ()))
    seen = [utterance.name for utterance in corpus.utterances if utterance.name in trained]
    if not seen:
        return []
    warning = (
        f"{len(seen)} of the {len(corpus.utterances)} scored sentences, such as {seen[0]}, have the names of "
        "sentences that were trained on. Scores on those flatter a voice; list others to score."
    )
    log.warning("%s", warning)
    return [warning]


def _timed_labels(
    parts: VoiceParts, analysed: AnalysedCorpus, workers: Workers
) -> tuple[AnalysedCorpus, dict[str, Label]]:
    labels = {}
    for utterance, frames in zip(analysed.corpus.utterances, analysed.frames.lengths, strict=True):
        if utterance.label is None or utterance.label.times is None:
            continue
        start, end = utterance.label.times[0, 0], utterance.label.times[-1, 1]
        seconds = frames * analysed.spec.frame_seconds
        if min(end, seconds) - start > _LEAST_COVERED * seconds and end < seconds + _MOST_OVERRUN_SECONDS:
            labels[utterance.name] = utterance.label
        else:
            log.warning("%s: the label's times do not fit the recording, so it is aligned.", utterance.name)
    if len(labels) == len(analysed.frames):
        return analysed, labels
    script = Script.of(parts, analysed)
    analysed, found, _ = settled(
        script.analysed, script.aligned(roughly_moved(parts, script), workers, _SLACK)
    )
    names = (each.name for each in analysed.corpus.utterances)
    return analysed, dict(zip(names, found, strict=True)) | labels
