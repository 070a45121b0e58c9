"""From a voice and the recordings that it learnt from, to its refiner."""

from collections.abc import Mapping

import numpy as np

from spssx._arrays import Bools, Floats, offsets_of
from spssx.alignment._data import TrainingData
from spssx.audio._cepstrum import log_gain
from spssx.corpus._analysed import AnalysedCorpus
from spssx.fitting._networks._layers import Dense, Pass, Stack
from spssx.fitting._networks._storing import coded_dense
from spssx.fitting._refiner._network import fit_layers, inputs_of, taps_of
from spssx.fitting._refiner._pairs import Pair, Units, pairs_of
from spssx.voice._archive import Stored
from spssx.voice._model import GlobalVariance, StreamModel
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import SynthesisOptions

_SURVEYED_FRAMES = 30_000  # that set the sharpening
# Least squares leaves too little variance. Each coefficient's is restored, and then some more, because new
# sentences are predicted more timidly than those that were learnt.
_LARGEST_STRETCH, _OVERSHOOT = 1.6, 1.6
_CONTRAST = 1.1  # of formants against valleys, as in a postfilter


def fit_refiner(
    spectrum: StreamModel,
    variances: Mapping[str, GlobalVariance],
    synthesis: SynthesisOptions,
    analysed: AnalysedCorpus,
    data: TrainingData,
) -> Stored | None:
    """None unless the voice's options ask for one and its spectrum is a mel-cepstrum."""
    if not synthesis.refine or data.spec.stage:
        return None
    return refiner_of(pairs_of(spectrum, variances.get("spectrum"), analysed, data), data.spec)


def refiner_of(pairs: list[Pair], spec: FeatureSpec) -> Stored:
    size, taps = spec.spectrum_size, taps_of(spec)
    units = Units.of(pairs)
    x = np.concatenate([inputs_of(pair.spoken, units.centre, units.scale, taps) for pair in pairs])
    recorded = np.concatenate([pair.recorded for pair in pairs])
    spoken = np.concatenate([pair.lengthened() for pair in pairs])
    fitted = fit_layers(x, np.concatenate([units.targets(pair) for pair in pairs]))

    rows = slice(None, None, 1 + len(x) // _SURVEYED_FRAMES)
    speech = np.concatenate([pair.speech for pair in pairs])[rows]
    x, spoken, recorded = x[rows], spoken[rows], recorded[rows]
    hidden, _ = Stack(fitted.layers[:-1]).forward(x, Pass(offsets_of([len(x)])))
    plain = spoken + units.usual + units.unit * (hidden @ fitted.dense(-1).matrix + fitted.dense(-1).bias)
    sharp = _sharpened(plain, recorded, speech if speech.any() else ~speech, spec.alpha)
    # Sharpening is linear but for the gain, so the last layer can do it, given the frame's own coefficients.
    given = np.column_stack([hidden, x[:, : size - 1], np.ones(len(x))])
    last = np.linalg.solve(
        given.T @ given + 1e-4 * len(x) * np.eye(given.shape[1]), given.T @ (sharp - spoken)
    )
    layers = fitted.dense(0), fitted.dense(1), Dense(last[:-1], last[-1])
    network = {"taps": taps} | {f"layer{i}": coded_dense(layer) for i, layer in enumerate(layers)}
    return {"size": recorded.shape[1], "centre": units.centre, "scale": units.scale, "network0": network}


def _sharpened(plain: Floats, recorded: Floats, speech: Bools, alpha: float) -> Floats:
    """Each frame keeps its power, but for the stretch of the gain itself."""
    centre = plain[speech].mean(axis=0)
    stretch = (recorded[speech].std(axis=0) / (plain[speech].std(axis=0) + 1e-9)).clip(1, _LARGEST_STRETCH)
    sharp = centre + (plain - centre) * stretch**_OVERSHOOT
    sharp[:, 2:] *= _CONTRAST
    wanted = log_gain(plain, alpha) + (stretch[0] - 1) * (plain[:, 0] - centre[0])
    sharp[:, 0] += wanted - log_gain(sharp, alpha)
    return sharp
