"""From the base's refiner and one speaker's recordings, to that speaker's refiner."""

from collections.abc import Mapping

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx._progress import part, step
from spssx._workers import Workers
from spssx.alignment._data import TrainingData
from spssx.corpus._analysed import AnalysedCorpus
from spssx.fitting._networks._layers import Pass, Stack
from spssx.fitting._networks._storing import stored_layers
from spssx.fitting._pretrained._base import Base
from spssx.fitting._pretrained._conversion import map_outputs, refiner_in
from spssx.fitting._pretrained._refining import STRIDE, DeepRefiner, RowSource, deep_taps, rows_of
from spssx.fitting._pretrained._sharpening import Sharpening
from spssx.fitting._pretrained._tuning import Schedule, Tuning
from spssx.fitting._refiner._pairs import Pair, Units, pairs_of, spread_over
from spssx.voice._archive import Stored
from spssx.voice._model import GlobalVariance, StreamModel
from spssx.voice._spec import FeatureSpec

# Chosen on held-out training sentences of two speakers, where twice the rate and steps gained nothing.
SCHEDULE = Schedule(rate=1e-3, quickness=30, steps_at_a_minute=50, growth=0.6)
_BATCH_FRAMES = 1280
_SURVEYED_FRAMES = 30_000  # that set the sharpening
_RIDGE = 1e-3


def tuned_refiner(
    spectrum: StreamModel,
    variances: Mapping[str, GlobalVariance],
    analysed: AnalysedCorpus,
    data: TrainingData,
    steps: int | None,
) -> tuple[Stored, int]:
    """Also gives the steps that it took."""
    pairs = pairs_of(spectrum, variances.get("spectrum"), analysed, data)
    units = Units.of(pairs)
    refiner, steps = _fine_tuned(pairs, units, data.spec, steps, data.workers)
    return _sharpened(refiner, pairs, units, data.spec), steps


def _fine_tuned(
    pairs: list[Pair], units: Units, spec: FeatureSpec, steps: int | None, workers: Workers
) -> tuple[DeepRefiner, int]:
    base = Base.load()
    refiner = refiner_in(base.refiner, base.spec, base.units, spec, units)
    tuning = Tuning(refiner, refiner.speakers, SCHEDULE, len(pairs), workers)

    def source_of(utterances: Ints) -> RowSource:
        return RowSource([[pairs[each] for each in utterances]], [units], _BATCH_FRAMES)

    held_out = [rows_of([(0, pairs[each])], [units]) for each in tuning.held_out]
    minutes = sum(len(pair.recorded) for pair in pairs) * spec.frame_seconds / 60
    with step("Fine-tuning the refiner"):
        with part(0, 0.5):
            tuning.first_half(source_of, held_out, minutes, steps)
        with part(0.5, 1):
            tuning.second_half(source_of)
    return refiner, tuning.steps


def _sharpened(refiner: DeepRefiner, pairs: list[Pair], units: Units, spec: FeatureSpec) -> Stored:
    """As the engine reads it. `refiner` is used up."""
    chosen = spread_over(np.array([len(pair.recorded) for pair in pairs]), _SURVEYED_FRAMES)
    pairs = [pairs[each][: len(pairs[each].recorded) // STRIDE * STRIDE] for each in chosen]
    last, size = refiner.layers.dense(-1), len(units.unit)
    map_outputs(last, np.diag(np.tile(units.unit, STRIDE)))
    last.bias += np.tile(units.usual, STRIDE)

    hidden = np.concatenate([_hidden(refiner, pair, units) for pair in pairs])
    changes, _ = last.forward(hidden, Pass(offsets_of([len(hidden)]), refiner.speakers))
    refined = np.concatenate([pair.lengthened() for pair in pairs]) + changes.reshape(-1, size)
    recorded = np.concatenate([pair.recorded for pair in pairs])
    speech = np.concatenate([pair.speech for pair in pairs])
    sharpening = Sharpening.towards(recorded, refined, speech if speech.any() else ~speech, spec)

    # The engine only filters. What must be added before that, the last layer can add.
    added = sharpening.additions(refined).reshape(len(hidden), -1)
    given = np.column_stack([hidden, np.ones(len(hidden))])
    ridge = np.diag([_RIDGE * len(given)] * hidden.shape[1] + [0])
    fitted = np.linalg.solve(given.T @ given + ridge, given.T @ added)
    last.matrix += fitted[:-1]
    last.bias += fitted[-1]

    network = {
        "taps": deep_taps(spec.spectrum_size),
        "stride": STRIDE,
        "layers": stored_layers(refiner.layers, refiner.speakers[0]),
        "filter": sharpening.taps,
    }
    return {"size": size, "centre": units.centre, "scale": units.scale, "network0": network}


def _hidden(refiner: DeepRefiner, pair: Pair, units: Units) -> Floats:
    """What the last layer is given."""
    rows = rows_of([(0, pair)], [units])
    return Stack(refiner.layers.layers[:-1]).forward(rows.inputs, Pass(rows.offsets, refiner.speakers))[0]
