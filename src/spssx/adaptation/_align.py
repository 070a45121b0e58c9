"""Aligning recordings with a voice that already exists."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spssx._arrays import Bools, Ints, offsets_of
from spssx._errors import InputError
from spssx._workers import Workers
from spssx.alignment._aligner import Aligner, gaussians_of
from spssx.alignment._mismatches import PAUSE_COST
from spssx.alignment._statistics import observe
from spssx.alignment._transcripts import label_as_spoken
from spssx.corpus._analysed import AnalysedCorpus
from spssx.generation._windows import WINDOWS
from spssx.voice._label import Label
from spssx.voice._model import StateGaussians
from spssx.voice._parts import VoiceParts
from spssx.voice._text._transcript import Transcript

_BEAM = 1000.0  # a stranger's true path can fall far behind for a while


@dataclass(frozen=True, eq=False)
class Script:
    """What a corpus says: its labels, or else transcripts whose pauses are yet to be found."""

    analysed: AnalysedCorpus
    transcripts: dict[str, Transcript]

    @classmethod
    def of(cls, parts: VoiceParts, analysed: AnalysedCorpus) -> "Script":
        transcripts, reasons = {}, {}
        for utterance in analysed.corpus.utterances:
            if utterance.label is None and parts.front_end is not None:
                try:
                    transcripts[utterance.name] = parts.front_end.transcribe(
                        utterance.text or "", "its transcript"
                    )
                except InputError as error:
                    reasons[utterance.name] = str(error)
        return cls(analysed.without(reasons), transcripts)

    def aligned(self, parts: VoiceParts, workers: Workers, slack: float) -> list[tuple[Label, Ints] | None]:
        """Each utterance's label as spoken and the frames in each of its states, if it can be aligned."""
        if not can_align(parts):
            raise InputError("this voice's delta windows are unusual, so it cannot align; give timed labels.")
        labels = [each.label for each in self.analysed.corpus.utterances if each.label is not None]
        labels = labels or self._as_spoken(parts, workers, slack)
        paths = best_paths(parts, self.analysed, labels, workers, slack)
        return [None if path is None else (label, path) for label, path in zip(labels, paths, strict=True)]

    def _as_spoken(self, parts: VoiceParts, workers: Workers, slack: float) -> list[Label]:
        transcripts = [self.transcripts[each.name] for each in self.analysed.corpus.utterances]
        labels, gaps = zip(*(each.with_optional_pauses() for each in transcripts), strict=True)
        paths = best_paths(parts, self.analysed, labels, workers, slack, np.concatenate(gaps))
        shift = parts.spec.frame_seconds
        return [
            transcript.label() if path is None else label_as_spoken(transcript, gap, path.sum(axis=1), shift)
            for transcript, gap, path in zip(transcripts, gaps, paths, strict=True)
        ]


def can_align(parts: VoiceParts) -> bool:
    return all(np.array_equal(parts.models[stream].windows, WINDOWS) for stream in ("spectrum", "pitch"))


def best_paths(
    parts: VoiceParts,
    analysed: AnalysedCorpus,
    labels: Sequence[Label],
    workers: Workers,
    slack: float = 0.0,
    optional: Bools | None = None,
) -> list[Ints | None]:
    """By utterance, the frames in each state, (phones, states); None where there is no path.

    Each variance grows by `slack` times that of the recordings as a whole, lest a sharp Gaussian that does
    not suit this speaker decide the path.
    """
    sample = observe(analysed.frames.read(analysed.frames.batches()[0])) if slack else {}
    extra = {
        stream: slack * np.ma.masked_invalid(rows).var(axis=0).filled(0) for stream, rows in sample.items()
    }
    contexts = parts.questions.ask([context for label in labels for context in label.contexts])
    offsets, own = offsets_of([len(label) for label in labels]), gaussians_of(parts.models, contexts)

    def gaussians(phones: slice) -> dict[str, StateGaussians]:
        found = own(phones)
        widening = extra | {"duration": slack * found["duration"].mean ** 2}
        return {s: StateGaussians(g.mean, g.variance + widening.get(s, 0)) for s, g in found.items()}

    aligner = Aligner(analysed.frames, offsets, workers, _BEAM, optional, PAUSE_COST)
    durations, likelihoods = aligner.best_path(gaussians)
    paths = zip(np.split(durations, offsets[1:-1]), np.isfinite(likelihoods), strict=True)
    return [path if found else None for path, found in paths]


def settled(
    analysed: AnalysedCorpus, found: Sequence[tuple[Label, Ints] | None]
) -> tuple[AnalysedCorpus, list[Label], list[Ints]]:
    """Leaves out, with a warning, what could not be aligned. Labels get the times that were found."""
    why = "cannot be aligned with its phones; check that they are what is said."
    pairs = zip(analysed.corpus.utterances, found, strict=True)
    analysed = analysed.without({each.name: f"{each.audio}: {why}" for each, path in pairs if path is None})
    labels, paths = [], []
    for label, path in filter(None, found):
        edges = offsets_of(path.sum(axis=1)) * analysed.spec.frame_seconds
        labels.append(replace(label, times=np.column_stack([edges[:-1], edges[1:]]), state_times=None))
        paths.append(path)
    return analysed, labels, paths
