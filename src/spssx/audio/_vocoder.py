"""Features become samples, block by block."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from spssx._arrays import Floats
from spssx._options import option
from spssx.audio._cepstrum import log_amplitude
from spssx.audio._features import Features
from spssx.audio._pyworld import pyworld
from spssx.audio._spec import BAND_HZ, FeatureSpec


@dataclass(frozen=True)
class SynthesisOptions:
    """The [synthesis] table."""

    vocoder: Literal["world", "filter"] = "world"  # "filter" is MLSA, or MGLSA for MGC-LSP
    excitation: Literal["mixed", "pulse"] = "mixed"  # "pulse" adds no noise to voiced frames
    postfilter: float = option(0.0, 0, 1)  # hts_engine's beta


def vocode(features: Features, spec: FeatureSpec, options: SynthesisOptions) -> Floats:
    """float32 samples within ±1, `spec.frame_shift` for each frame."""
    features.check(spec)
    if len(features) == 0:
        return np.zeros(0, np.float32)
    bins = pyworld().get_cheaptrick_fft_size(spec.rate) // 2 + 1
    rows = np.r_[0, : len(features)]
    power = np.exp(2 * log_amplitude(features.spectrum[rows].astype(float), bins, spec.alpha))
    knots = [*(BAND_HZ * np.arange(spec.aperiodicity_size + 1)), spec.rate / 2]
    lines = np.array([np.interp(np.linspace(0, spec.rate / 2, bins), knots, e) for e in np.eye(len(knots))])
    ratio = 10 ** ((np.minimum(features.aperiodicity[rows], 0) @ lines[1:-1] - 60 * lines[0]) / 20)
    f0 = np.nan_to_num(np.exp(features.log_f0[rows].astype(float)))
    samples = pyworld().synthesize(f0, power, ratio, spec.rate, 1000 * spec.frame_seconds)
    samples = samples[spec.frame_shift // 2 :][: len(features) * spec.frame_shift] / spec.full_scale
    return samples.clip(-1, 1).astype(np.float32)


def vocode_blocks(features: Features, spec: FeatureSpec, options: SynthesisOptions) -> Iterator[Floats]:
    yield vocode(features, spec, options)
