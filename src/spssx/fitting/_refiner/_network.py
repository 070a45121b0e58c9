"""The refiner's inputs and layers, as engine/speech/refiner.h defines them, and their fitting."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._progress import track
from spssx.fitting._adamw import AdamW
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec

_LARGEST_INPUT = 4
_WIDTH, _DECAY = 128, 0.1
_EPOCHS, _BATCH, _MOST_STEPS = 7, 256, 6000
# Milliseconds before and after a frame, and how many coefficients are looked at there.
_SPECTRUM_TAPS, _VOICING_TAPS = {10: 16, 30: 16, 70: 6}, (5, 10, 15, 25, 40)


def taps_of(spec: FeatureSpec) -> Ints:
    """The frame's own come first. Its gain is not among them, so a change of volume changes nothing else."""
    size = spec.spectrum_size
    timed = [(ms, m) for ms, count in _SPECTRUM_TAPS.items() for m in range(min(count, size))]
    timed += [(ms, size) for ms in _VOICING_TAPS]
    taps = [(0, m) for m in range(1, size + 2)]
    for ms, m in timed:
        frames = min(max(round(ms / 1000 / spec.frame_seconds), 1), 40)
        taps += [(-frames, m), (frames, m)]
    return np.array(list(dict.fromkeys(taps)), np.int32)


def columns_of(features: Features) -> Floats:
    return np.column_stack([features.spectrum, np.isfinite(features.log_f0), features.log_f0])


def inputs_of(features: Features, centre: Floats, scale: Floats, taps: Ints) -> Floats:
    z = np.nan_to_num((columns_of(features) - centre) * scale).astype(np.float32)
    z[:, 1:] = z[:, 1:].clip(-_LARGEST_INPUT, _LARGEST_INPUT)
    offsets, columns = taps.T
    rows = (np.arange(len(z))[:, None] + offsets).clip(0, len(z) - 1)
    return z[rows, columns] - z[:, columns] * (offsets != 0)


def forward(weights: Sequence[Floats], x: Floats) -> list[Floats]:
    """What each matrix is given, and then the output. A matrix's last row is its bias."""
    values = [x]
    for matrix in weights:
        output = values[-1] @ matrix[:-1] + matrix[-1]
        values.append(output if matrix is weights[-1] else np.maximum(output, 0))
    return values


def slopes(weights: Sequence[Floats], x: Floats, targets: Floats) -> list[Floats]:
    """Of half the squared error, by each matrix."""
    *given, output = forward(weights, x)
    error, found = output - targets, []
    for matrix, inputs in zip(weights[::-1], given[::-1], strict=True):
        found.append(np.vstack([inputs.T @ error, error.sum(axis=0)]))
        if inputs is not x:
            error = (error @ matrix[:-1].T) * (inputs > 0)
    return found[::-1]


def fit_layers(x: Floats, targets: Floats) -> list[Floats]:
    rng = np.random.default_rng(0)
    weights = [
        (rng.uniform(-1, 1, (inputs + 1, outputs)) / np.sqrt(inputs)).astype(np.float32)
        for inputs, outputs in pairwise([x.shape[1], _WIDTH, _WIDTH, targets.shape[1]])
    ]
    steps = min(_EPOCHS * -(-len(x) // _BATCH), _MOST_STEPS)
    descent = AdamW(weights, steps, _DECAY)
    for _ in track(range(steps), "Fitting the refiner", steps):
        rows = rng.integers(len(x), size=_BATCH)
        descent.step(slopes(weights, x[rows], targets[rows]))
    return weights
