"""From labelled, analysed recordings to `TrainingData`, leaving out what cannot be aligned."""

from dataclasses import asdict
from typing import Any

import numpy as np

from spssx._arrays import offsets_of
from spssx._progress import report_share, step
from spssx._workers import Workers
from spssx.alignment._aligner import Aligner, gaussians_of
from spssx.alignment._baseline import AlignmentOptions, train_baseline
from spssx.alignment._data import TrainingData
from spssx.alignment._stages import Stages
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._questions._derive import training_questions
from spssx.voice._label import Label
from spssx.voice._model import STATES
from spssx.voice._questions import QuestionSet

ALIGNMENT_VERSION = 4


def align_corpus(
    analysed: AnalysedCorpus,
    given: QuestionSet | None,
    options: AlignmentOptions,
    stages: Stages,
    workers: Workers,
) -> tuple[AnalysedCorpus, TrainingData, Stages]:
    """Also returns the utterances that are left, and the stages that depend on this alignment."""
    analysed = analysed.without(_too_short(analysed))
    labels = labels_of(analysed)
    strings = [context for label in labels for context in label.contexts]
    questions = training_questions(strings, given)
    with step("Making questions (and asking them)"):
        contexts = questions.ask(strings)
        report_share(0.5)
        stages = stages.after(
            ALIGNMENT_VERSION, analysed.digest, *_causes(labels), questions.to_json(), asdict(options)
        )

    lengths = np.array([len(label) for label in labels])
    aligner = Aligner(analysed.frames, offsets_of(lengths), workers, options.beam)
    baseline = train_baseline(aligner, labels, contexts, analysed.spec.frame_seconds, options, stages)
    durations, likelihoods = aligner.best_path(gaussians_of(baseline, contexts), "Finding boundaries")
    if not (aligned := np.isfinite(likelihoods)).all():
        lost = (analysed.corpus.utterances[index] for index in np.flatnonzero(~aligned))
        why = "cannot be aligned with its phones; check that they are what is said."
        analysed = analysed.without({utterance.name: f"{utterance.audio}: {why}" for utterance in lost})
        phones = np.repeat(aligned, lengths)
        contexts, durations = contexts[phones], durations[phones]
        aligner = Aligner(analysed.frames, offsets_of(lengths[aligned]), workers, options.beam)
    moments, _ = aligner.posteriors(gaussians_of(baseline, contexts), "Gathering statistics", contour=True)
    offsets, frames = aligner.phone_offsets, analysed.frames
    return (
        analysed,
        TrainingData(
            analysed.spec, questions, contexts, offsets, frames, durations, moments, baseline, workers
        ),
        stages,
    )


def labels_of(analysed: AnalysedCorpus) -> list[Label]:
    return [utterance.label for utterance in analysed.corpus.utterances if utterance.label is not None]


def _causes(labels: list[Label]) -> tuple[list[Any], list[Any]]:
    times = [
        [None if t is None else t.tobytes().hex() for t in (each.times, each.state_times)] for each in labels
    ]
    return [label.contexts for label in labels], times


def _too_short(analysed: AnalysedCorpus) -> dict[str, str]:
    reasons, seconds = {}, analysed.spec.frame_seconds
    for utterance, label, frames in zip(
        analysed.corpus.utterances, labels_of(analysed), analysed.frames.lengths, strict=True
    ):
        if frames < STATES * len(label):
            reasons[utterance.name] = (
                f"{utterance.audio}: cannot be aligned, as its {len(label)} phones need at least "
                f"{STATES * len(label) * seconds:.2f} s and it lasts {frames * seconds:.2f} s; "
                "check that they are what is said."
            )
    return reasons
