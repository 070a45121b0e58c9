"""From an aligned corpus to a voice."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from spssx import __version__
from spssx._progress import track
from spssx.alignment._aligner import Aligner, gaussians_of
from spssx.alignment._data import TrainingData
from spssx.alignment._stages import Stages, code_fingerprint
from spssx.fitting._held_out import realign_held_out
from spssx.fitting._natural_variance import natural_variance
from spssx.fitting._refiner._fitting import fit_refiner
from spssx.training._config import Choice, Config
from spssx.training._prepare import Prepared
from spssx.training._seeds import seed_contexts
from spssx.voice._model import StreamModel
from spssx.voice._parts import VoiceParts
from spssx.voice._voice import Voice

_MOST_PHONES_AT_ONCE = 50_000  # with more, the streams take turns, to save memory


def fit_voice(prepared: Prepared, config: Config) -> Voice:
    data, stages = prepared.data, prepared.stages.after(code_fingerprint())
    if config.held_out_alignments:
        stages = stages.after("held out", config.held_out_alignments)
        data = realign_held_out(data, config.held_out_alignments, config.alignment.beam, stages)
    models = _fit_streams(data, config.streams, {}, stages)
    for step in range(config.realignments):
        if (realigned := _realign(data, models, config)) is None:
            break
        data = realigned
        stages = stages.after(step, [choice.table() for choice in config.streams.values()])
        models = _fit_streams(data, config.streams, models, stages)
    parts = VoiceParts(
        data.spec,
        data.questions,
        models,
        natural_variance(data),
        config.synthesis,
        prepared.front_end,
        _record(prepared, config),
        seed_contexts(data.contexts.labels),
    )
    return Voice(replace(parts, refiner=fit_refiner(parts, prepared.analysed, data)))


def _fit_streams(
    data: TrainingData, choices: Mapping[str, Choice], before: Mapping[str, StreamModel], stages: Stages
) -> dict[str, StreamModel]:
    def fitted(stream: str) -> StreamModel:
        choice = choices[stream]
        fit = partial(choice.kind(stream, choice.options).stored, data, before.get(stream))
        return stages.after(stream, choice.table()).model(stream, fit)

    if len(data.contexts) > _MOST_PHONES_AT_ONCE:
        models = track(map(fitted, choices), "Fitting the streams", len(choices))
    else:
        models = data.workers.map(fitted, choices, "Fitting the streams")
    return dict(zip(choices, models, strict=True))


def _realign(data: TrainingData, models: Mapping[str, StreamModel], config: Config) -> TrainingData | None:
    """None once the boundaries have stopped moving."""
    kind, options = config.streams["spectrum"]
    durations = kind("spectrum", options).best_path(data, models)
    if durations is not None:
        return None if np.array_equal(durations, data.durations) else data.with_durations(durations)
    aligner = Aligner(data.frames, data.phone_offsets, data.workers, config.alignment.beam)
    gaussians = gaussians_of(models, data.contexts)
    durations, _ = aligner.best_path(gaussians, "Finding boundaries")
    moments, _ = aligner.posteriors(gaussians, "Realigning", contour=True)
    # An utterance that these models lose keeps its boundaries, and counts for nothing in the moments.
    return replace(data, durations=np.where(durations > 0, durations, data.durations), moments=moments)


def _record(prepared: Prepared, config: Config) -> dict[str, Any]:
    corpus, data = prepared.analysed.corpus, prepared.data
    return {
        "spssx": __version__,
        "config": config.tables(),
        "corpus": Path(corpus.path).resolve().name,
        "sentences": len(corpus.utterances),
        "minutes": round(float(data.frames.lengths.sum()) * data.spec.frame_seconds / 60, 2),
        "utterances": [utterance.name for utterance in corpus.utterances],
        "skipped": [skipped.name for skipped in corpus.skipped],
        "notice": corpus.notice,
    }
