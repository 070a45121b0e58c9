"""The refiner's inputs and layers, as engine/speech/refiner.h defines them, and their fitting."""

from itertools import pairwise

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx._progress import track
from spssx.fitting._networks._adamw import AdamW, triangular_rate
from spssx.fitting._networks._layers import Dense, Pass, Rectifier, Stack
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


def inputs_of(features: Features, centre: Floats, scale: Floats, taps: Ints, stride: int = 1) -> Floats:
    z = np.nan_to_num((columns_of(features) - centre) * scale).astype(np.float32)
    z[:, 1:] = z[:, 1:].clip(-_LARGEST_INPUT, _LARGEST_INPUT)
    offsets, columns = taps.T
    rows = (np.arange(0, len(z), stride)[:, None] + offsets).clip(0, len(z) - 1)
    return z[rows, columns] - z[::stride, columns] * (offsets != 0)


def fit_layers(x: Floats, targets: Floats) -> Stack:
    """Two hidden layers, from nothing, by least squares."""
    rng = np.random.default_rng(0)
    first, second, last = (
        Dense.random(rng, inputs, outputs)
        for inputs, outputs in pairwise([x.shape[1], _WIDTH, _WIDTH, targets.shape[1]])
    )
    network = Stack([first, Rectifier(), second, Rectifier(), last])
    steps = min(_EPOCHS * -(-len(x) // _BATCH), _MOST_STEPS)
    optimiser = AdamW(network.weights(), _DECAY)
    for step in track(range(steps), "Fitting the refiner", steps):
        rows, shared = rng.integers(len(x), size=_BATCH), Pass(offsets_of([_BATCH]))
        outputs, backward = network.forward(x[rows], shared)
        backward(outputs - targets[rows])
        optimiser.step(shared.gradients, triangular_rate(step, steps))
    return network
