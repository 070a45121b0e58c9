"""From a voice and the recordings that it learnt from, to its refiner."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bools, Floats
from spssx.alignment._data import TrainingData
from spssx.audio._cepstrum import log_gain
from spssx.audio._fine_analysis import analyse_finely
from spssx.corpus._analysed import AnalysedCorpus
from spssx.fitting._refiner._network import columns_of, fit_layers, forward, inputs_of, taps_of
from spssx.voice._archive import Stored
from spssx.voice._features import Features
from spssx.voice._model import GlobalVariance, Request, StreamModel
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import SynthesisOptions

_MOST_FRAMES, _SURVEYED_FRAMES = 240_000, 30_000  # that are learnt from, and that set the sharpening
# Least squares leaves too little variance. Each coefficient's is restored, and then some more, because new
# sentences are predicted more timidly than those that were learnt.
_LARGEST_STRETCH, _OVERSHOOT = 1.6, 1.6
_CONTRAST = 1.1  # of formants against valleys, as in a postfilter


@dataclass(frozen=True, eq=False)
class Pair:
    """One utterance, frame for frame."""

    spoken: Features  # the voice's spectrum, with the recording's pitch
    recorded: Floats  # the fine spectrum
    speech: Bools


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


def pairs_of(
    spectrum: StreamModel, variance: GlobalVariance | None, analysed: AnalysedCorpus, data: TrainingData
) -> list[Pair]:
    def pair(index: int) -> Pair:
        one = slice(index, index + 1)
        natural = Features.unpack(data.frames.read(one).values, data.spec)
        fine = analyse_finely(analysed.samples(index), natural, data.spec)
        contexts, durations = data.contexts[data.phones_of(one)], data.durations[data.phones_of(one)]
        spoken = Features(
            spectrum.generate(Request(contexts, durations, None, variance)), fine.log_f0, fine.aperiodicity
        )
        return Pair(
            spoken, fine.spectrum.astype(np.float32), np.repeat(~contexts.pauses, durations.sum(axis=1))
        )

    count = int(np.ceil(len(data.frames) * min(_MOST_FRAMES / data.frames.lengths.sum(), 1)))
    chosen = np.arange(count) * len(data.frames) // count
    return list(data.workers.map(pair, chosen.tolist(), "Comparing the voice with its recordings"))


def refiner_of(pairs: list[Pair], spec: FeatureSpec) -> Stored:
    size, taps = spec.spectrum_size, taps_of(spec)
    centre, scale = _standard(np.concatenate([columns_of(pair.spoken) for pair in pairs]))
    x = np.concatenate([inputs_of(pair.spoken, centre, scale, taps) for pair in pairs])
    recorded = np.concatenate([pair.recorded for pair in pairs])
    spoken = np.zeros_like(recorded)
    spoken[:, :size] = np.concatenate([pair.spoken.spectrum for pair in pairs])
    # Halfway between counting every coefficient alike and counting each by its spread.
    usual, unit = (recorded - spoken).mean(axis=0), np.sqrt(0.2 * recorded.std(axis=0) + 1e-6)
    *layers, last = fit_layers(x, (recorded - spoken - usual) / unit)
    last = last * unit
    last[-1] += usual

    rows = slice(None, None, 1 + len(x) // _SURVEYED_FRAMES)
    speech = np.concatenate([pair.speech for pair in pairs])[rows]
    x, spoken, recorded = x[rows], spoken[rows], recorded[rows]
    *_, hidden, change = forward([*layers, last], x)
    plain = spoken + change
    sharp = _sharpened(plain, recorded, speech if speech.any() else ~speech, spec.alpha)
    # Sharpening is linear but for the gain, so the last layer can do it, given the frame's own coefficients.
    given = np.column_stack([hidden, x[:, : size - 1], np.ones(len(x))])
    last = np.linalg.solve(
        given.T @ given + 1e-4 * len(x) * np.eye(given.shape[1]), given.T @ (sharp - spoken)
    )
    network = {"taps": taps} | {f"layer{i}": _coded(matrix) for i, matrix in enumerate([*layers, last])}
    return {"size": recorded.shape[1], "centre": centre, "scale": scale, "network0": network}


def _standard(columns: Floats) -> tuple[Floats, Floats]:
    """Each column's centre and scale. The broad shape of the spectrum stays larger than its detail."""
    known = np.ma.masked_invalid(columns)
    centre, spread = known.mean(axis=0).filled(0), known.std(axis=0).filled(0) + 1e-3
    spread[:-2] = np.maximum(np.sqrt(spread[:-2] * np.median(spread[:-2])), spread[:-2] / 1.5)
    spread[-2:] = 0.5, max(spread[-1], 0.05)
    return centre.astype(np.float32), (1 / spread).astype(np.float32)


def _sharpened(plain: Floats, recorded: Floats, speech: Bools, alpha: float) -> Floats:
    """Each frame keeps its power, but for the stretch of the gain itself."""
    centre = plain[speech].mean(axis=0)
    stretch = (recorded[speech].std(axis=0) / (plain[speech].std(axis=0) + 1e-9)).clip(1, _LARGEST_STRETCH)
    sharp = centre + (plain - centre) * stretch**_OVERSHOOT
    sharp[:, 2:] *= _CONTRAST
    wanted = log_gain(plain, alpha) + (stretch[0] - 1) * (plain[:, 0] - centre[0])
    sharp[:, 0] += wanted - log_gain(sharp, alpha)
    return sharp


def _coded(matrix: Floats) -> Stored:
    scale = (np.abs(matrix[:-1]).max(axis=0) / 127 + 1e-20).astype(np.float32)
    codes = np.rint(matrix[:-1] / scale).astype(np.int8)
    return {"codes": codes, "scale": scale, "bias": matrix[-1].astype(np.float32)}
