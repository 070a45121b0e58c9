"""From an aligned corpus to a voice."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from spssx import __version__
from spssx._errors import log
from spssx._progress import step, track
from spssx.alignment._aligner import Aligner, gaussians_of
from spssx.alignment._data import TrainingData
from spssx.alignment._stages import code_fingerprint
from spssx.fitting._held_out import held_out_rounds, realign_held_out
from spssx.fitting._natural_variance import natural_variance
from spssx.fitting._pretrained._base import Base
from spssx.fitting._pretrained._fitter import fine_tuned, with_network
from spssx.fitting._pretrained._recipe import NetworkOptions
from spssx.fitting._pretrained._refiner_tuning import tuned_refiner
from spssx.fitting._refiner._fitting import fit_refiner
from spssx.training._config import Config
from spssx.training._prepare import Prepared
from spssx.training._seeds import seed_contexts
from spssx.voice._archive import Stored
from spssx.voice._model import STREAMS, StreamModel
from spssx.voice._parts import VoiceParts
from spssx.voice._record import joined_notices, with_options_of
from spssx.voice._voice import Voice

T = TypeVar("T")

_MOST_PHONES_AT_ONCE = 50_000  # with more, the streams take turns, to save memory


def fit_voice(prepared: Prepared, config: Config) -> Voice:
    config = config.suited_to(prepared.language)
    data, stages = prepared.data, prepared.stages.after(code_fingerprint())
    used = config.tables()
    used["held_out_alignments"] = held_out_rounds(config.held_out_alignments, len(data.contexts))
    if config.held_out_alignments:
        stages = stages.after("held out", config.held_out_alignments)
        data = realign_held_out(data, config.held_out_alignments, config.alignment.beam, stages)
    front_end, notices = prepared.front_end, [prepared.analysed.corpus.notice]
    if config.uses_base:
        base, stages = Base.load(), stages.after("network", config.network.steps)
        tuned = stages.stored(partial(fine_tuned, base.acoustic, base.spec, data, config.network.steps))
        data, used["network"]["steps"] = with_network(data, tuned), tuned["steps"]
        notices.append(base.notice)
        if front_end and config.streams["spectrum"].uses("network"):
            front_end = front_end.also_knowing(base.acoustic.phones)
    else:
        del used["network"]
        if config.network != NetworkOptions():
            log.warning("No stream has the model 'network', so the [network] table is not used.")
    before: Mapping[str, StreamModel] = {}

    def fitted(stream: str) -> StreamModel:
        choice = config.streams[stream]
        fit = partial(choice.kind(stream, choice.options).stored, data, before.get(stream))
        return stages.after(stream, choice.table()).model(stream, fit)

    for turn in range(config.realignments):
        models = _for_each_stream(fitted, data)
        if (realigned := _realign(data, models, config)) is None:
            break  # and `stages` gives these models again
        data, before = realigned, models
        stages = stages.after(turn, [choice.table() for choice in config.streams.values()])
    variances = natural_variance(data)

    def refined(stream: str) -> tuple[StreamModel, Stored | None]:
        model = fitted(stream)
        if stream != "spectrum":
            return model, None
        if not config.synthesis.refine or not config.streams[stream].uses("network"):
            return model, fit_refiner(model, variances, config.synthesis, prepared.analysed, data)
        steps = config.network.refiner_steps
        refiner, used["network"]["refiner_steps"] = tuned_refiner(
            model, variances, prepared.analysed, data, steps
        )
        return model, refiner

    results = _for_each_stream(refined, data)
    models = {stream: model for stream, (model, _) in results.items()}
    used["synthesis"]["refine"] = results["spectrum"][1] is not None
    record = _record(prepared) | {
        "asked_config": config.tables(),
        "config": with_options_of(used, {stream: model.stored for stream, model in models.items()}),
        "notice": joined_notices(notices),
    }
    parts = VoiceParts(
        data.spec,
        data.questions,
        models,
        variances,
        config.synthesis,
        front_end,
        record,
        seed_contexts(data.contexts.labels),
        refiner=results["spectrum"][1],
    )
    with step("Packing the voice"):
        return Voice(parts)


def _for_each_stream(fit: Callable[[str], T], data: TrainingData) -> dict[str, T]:
    if len(data.contexts) > _MOST_PHONES_AT_ONCE:
        results = track(map(fit, STREAMS), "Fitting the streams", len(STREAMS))
    else:
        results = data.workers.map(fit, STREAMS, "Fitting the streams")
    return dict(zip(STREAMS, results, strict=True))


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


def _record(prepared: Prepared) -> dict[str, Any]:
    corpus, data = prepared.analysed.corpus, prepared.data
    return {
        "spssx": __version__,
        "corpus": Path(corpus.path).resolve().name,
        "sentences": len(corpus.utterances),
        "minutes": round(float(data.frames.lengths.sum()) * data.spec.frame_seconds / 60, 2),
        "utterances": [utterance.name for utterance in corpus.utterances],
        "skipped": [skipped.name for skipped in corpus.skipped],
    }
