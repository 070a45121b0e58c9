"""The base's networks, made ready for one speaker's phones and features.

The base learnt at 16 kHz. A mel-cepstrum changes linearly with the rate and the warping, so only a network's
first and last layers need change. What lies above 8 kHz starts as a continuation of the band below it, and is
learnt from the recordings.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spssx._arrays import Floats
from spssx._core.network import count_inputs
from spssx.audio._cepstrum import cepstrum_conversion
from spssx.audio._fine_analysis import fine_spec
from spssx.fitting._networks._layers import Dense
from spssx.fitting._pretrained._acoustic import AcousticNetwork
from spssx.fitting._pretrained._refining import STRIDE, DeepRefiner, deep_taps
from spssx.fitting._refiner._pairs import Units
from spssx.generation._windows import WINDOWS
from spssx.voice._spec import FeatureSpec

_FEWEST_USES = 3  # of an input that the base lacks, unless it is a phone's name


def with_inputs_of(network: AcousticNetwork, labels: Sequence[str]) -> AcousticNetwork:
    """An input that is new starts with no effect. `network` is used up."""
    counts = count_inputs(tuple(labels))
    unknown = sorted(counts.keys() - set(network.names))
    added = [name for name in unknown if counts[name] >= _FEWEST_USES or name.startswith("phone=")]
    first = network.text.dense(0)
    first.matrix = np.pad(first.matrix, ((0, len(added)), (0, 0)))
    return replace(network, names=(*network.names, *added))


def acoustic_in(
    network: AcousticNetwork, old: FeatureSpec, new: FeatureSpec, spread: Floats
) -> AcousticNetwork:
    """`spread` is that of the speaker's own spectrum. `network` is used up."""
    if _alike(old, new) and old.aperiodicity_size == new.aperiodicity_size:
        return network
    statics = np.zeros((old.columns, new.columns))  # from the old standard units to the new
    pitch, new_pitch = old.spectrum_size, new.spectrum_size
    statics[:pitch, :new_pitch] = network.spectrum_spread[:, None] * cepstrum_conversion(old, new) / spread
    statics[pitch, new_pitch] = 1
    for band in range(new.aperiodicity_size):
        statics[pitch + 1 + min(band, old.aperiodicity_size - 1), new_pitch + 1 + band] = 1
    # A variance is the mean of those of the columns that it is made from. One made from none takes the
    # last's.
    shares = statics**2
    shares[pitch - 1] += 1e-6
    shares /= shares.sum(axis=0)
    means, variances = (np.kron(np.eye(len(WINDOWS)), each) for each in (statics, shares))
    scale = np.sqrt(network.scale**2 @ variances)

    rows, columns = means.shape
    outputs = np.zeros((2 * rows + 1, 2 * columns + 1))
    outputs[:rows, :columns] = network.scale[:, None] * means / scale
    outputs[rows:-1, columns:-1] = variances
    outputs[-1, -1] = 1
    map_outputs(network.states.dense(-1), outputs)
    return replace(network, spectrum_spread=spread, scale=scale.astype(np.float32))


def refiner_in(
    refiner: DeepRefiner, old: FeatureSpec, old_units: Units, new: FeatureSpec, units: Units
) -> DeepRefiner:
    """`refiner` is used up."""
    if _alike(old, new):
        return refiner
    # The old frame's z from the new one's. Its gain is left out, since a refiner must not depend on the
    # volume.
    frame = np.zeros((new.spectrum_size + 2, old.spectrum_size + 2))
    frame[:-2, :-2] = cepstrum_conversion(new, old) * old_units.scale[:-2] / units.scale[:-2, None]
    frame[0, 1:] = 0
    frame[-2:, -2:] = np.eye(2)
    taps, old_taps = deep_taps(new.spectrum_size), deep_taps(old.spectrum_size)
    inputs = (taps[:, :1] == old_taps[:, 0]) * frame[np.ix_(taps[:, 1], old_taps[:, 1])]
    first = refiner.layers.dense(0)
    first.matrix = (inputs @ first.matrix).astype(np.float32)

    change = old_units.unit[:, None] * cepstrum_conversion(fine_spec(old), fine_spec(new)) / units.unit
    map_outputs(refiner.layers.dense(-1), np.kron(np.eye(STRIDE), change))
    return refiner


def map_outputs(layer: Dense, matrix: Floats) -> None:
    """The layer gives y `matrix` where it gave y."""
    layer.matrix, layer.bias = ((each @ matrix).astype(np.float32) for each in (layer.matrix, layer.bias))
    if layer.speaker is not None:
        layer.speaker = (layer.speaker @ matrix).astype(np.float32)


def _alike(old: FeatureSpec, new: FeatureSpec) -> bool:
    return (old.rate, old.alpha, old.spectrum_size) == (new.rate, new.alpha, new.spectrum_size)
