"""A quick alignment with one model a phone finds the pauses, and the recordings that say something else."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from spssx._arrays import Arrays, Bools, Floats, Ints, offsets_of
from spssx._errors import log
from spssx._progress import track
from spssx._workers import Workers
from spssx.alignment._aligner import Aligner
from spssx.alignment._alignment import ALIGNMENT_VERSION, labels_of
from spssx.alignment._baseline import AlignmentOptions
from spssx.alignment._misfit import fit_of_paths
from spssx.alignment._monophones import train_monophones
from spssx.alignment._stages import Stages
from spssx.alignment._transcripts import Reading, label_as_spoken
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._utterance import Utterance
from spssx.voice._label import Label, is_pause
from spssx.voice._text._transcript import Transcript

MATCH_VERSION = 3
PAUSE_COST = 10.0  # in log-likelihood
_FLAT_ITERATIONS, _TIMED_ITERATIONS = 3, 1
_LEAST_USUAL_SHORTFALL = 3.2  # natural speech has more; a corpus that fits better sets too strict a standard
_WIDE_SPREAD, _ENOUGH_FOR_SPREAD = 1.42, 40  # the ratio of the quartiles; clean corpora have about 1.25


def match(
    analysed: AnalysedCorpus,
    reading: Reading | None,
    options: AlignmentOptions,
    stages: Stages,
    workers: Workers,
) -> tuple[AnalysedCorpus, dict[str, float]]:
    """The utterances that match, all with labels; and the misfit of every one, which is 1 for the usual."""
    utterances, seconds = analysed.corpus.utterances, analysed.spec.frame_seconds
    if reading is None:
        _, shortfalls = _search(analysed, labels_of(analysed), None, options, stages, workers)
    else:
        transcripts = [reading.transcripts[utterance.name] for utterance in utterances]
        with_pauses = map(Transcript.with_optional_pauses, transcripts)
        labels, gaps = zip(*track(with_pauses, "Making labels", len(transcripts)), strict=True)
        frames, shortfalls = _search(analysed, labels, np.concatenate(gaps), options, stages, workers)
        spoken = map(partial(label_as_spoken, frame_seconds=seconds), transcripts, gaps, frames)
        labelled = zip(utterances, track(spoken, "Making labels", len(transcripts)), strict=True)
        utterances = tuple(replace(utterance, label=label) for utterance, label in labelled)
        analysed = replace(analysed, corpus=replace(analysed.corpus, utterances=utterances))
    misfits = misfits_of(shortfalls)
    worst_first = [(utterances[i], float(misfits[i])) for i in np.argsort(-misfits, kind="stable")]
    source = "label" if reading is None else "text"
    reasons = {
        each.name: mismatch_reason(each, misfit, source)
        for each, misfit in worst_first
        if misfit > options.mismatch
    }
    return analysed.without(reasons), {each.name: misfit for each, misfit in worst_first}


def _search(
    analysed: AnalysedCorpus,
    labels: Sequence[Label],
    optional: Bools | None,
    options: AlignmentOptions,
    stages: Stages,
    workers: Workers,
) -> tuple[list[Ints], Floats]:
    """For each utterance, the frames of its phones and its shortfall."""
    offsets, phones = offsets_of([len(label) for label in labels]), [label.phones for label in labels]
    aligner = Aligner(analysed.frames, offsets, workers, options.beam, optional, PAUSE_COST)

    def compute() -> Arrays:
        iterations = _FLAT_ITERATIONS if any(label.times is None for label in labels) else _TIMED_ITERATIONS
        models = train_monophones(
            aligner, labels, analysed.spec.frame_seconds, iterations, options.variance_floor
        )
        pauses = np.array([is_pause(name) for name in np.unique(np.concatenate(phones))])
        durations, shortfalls = fit_of_paths(aligner, models, pauses)
        return {"frames": durations.sum(axis=1), "shortfalls": shortfalls}

    times = [
        [None if t is None else t.tolist() for t in (label.times, label.state_times)] for label in labels
    ]
    causes = analysed.digest, phones, times, optional is None, aligner.beam, options.variance_floor
    found = stages.after("match", MATCH_VERSION, ALIGNMENT_VERSION, *causes).arrays(compute)
    return np.split(found["frames"], offsets[1:-1]), found["shortfalls"]


def misfits_of(shortfalls: Floats) -> Floats:
    aligned = shortfalls[np.isfinite(shortfalls)]
    if len(aligned) == 0:
        return shortfalls
    low, usual, high = np.maximum(np.percentile(aligned, [25, 50, 75]), _LEAST_USUAL_SHORTFALL)
    if len(aligned) >= _ENOUGH_FOR_SPREAD and high > _WIDE_SPREAD * low:
        log.warning(
            "The recordings differ widely in how well they match, so many may be wrong; "
            "check that the text is not shifted against the names, and that there is one speaker."
        )
    return shortfalls / usual


def mismatch_reason(utterance: Utterance, misfit: float, source: str) -> str:
    if np.isinf(misfit):
        return (
            f"{utterance.audio}: cannot be aligned, as it is too short for its {source}; check what is said."
        )
    return (
        f"{utterance.audio}: it does not match its {source}, or sounds unlike the others "
        f"(misfit {misfit:.1f}); listen to it."
    )
