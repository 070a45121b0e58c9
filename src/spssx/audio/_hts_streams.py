"""Our features in the conventions of hts_engine's streams, and RHVoice's aperiodicity likewise."""

import numpy as np

from spssx._arrays import Floats
from spssx.audio._spec import BAND_HZ, DB_AT_ZERO_HZ
from spssx.voice._spec import FeatureSpec
from spssx.voice._wav import PCM_SCALE

LOW_PASS_TAPS = 31
_BINS = 129


def engine_spectrum(means: Floats, spec: FeatureSpec) -> Floats:
    """Static means as hts_engine takes them: it writes the filter's output as 16-bit values, unscaled."""
    scaled, factor = np.array(means, np.float64), PCM_SCALE / spec.full_scale
    if spec.stage and not spec.log_gain:
        scaled[:, 0] *= factor
    else:
        scaled[:, 0] += np.log(factor)
    return scaled


def aperiodicity_curve(bands: Floats, rate: int) -> tuple[Floats, Floats]:
    """Frequencies from 0 to half the rate, and each frame's dB at them; straight lines join these."""
    bands = bands[:, : (rate - 1) // (2 * BAND_HZ)]
    decibels = np.pad(np.minimum(bands, 0), ((0, 0), (1, 1)), constant_values=((0, 0), (DB_AT_ZERO_HZ, 0)))
    return np.r_[BAND_HZ * np.arange(bands.shape[1] + 1), rate / 2], decibels


def low_pass_filters(aperiodicity: Floats, spec: FeatureSpec, taps: int = LOW_PASS_TAPS) -> Floats:
    """For each row, a filter L for the pulses; noise goes through 1 - L. A low-pass stream is unchanged."""
    if spec.aperiodicity_kind == "low-pass" or spec.aperiodicity_size == 0:
        return aperiodicity
    hertz = np.linspace(0, spec.rate / 2, _BINS)
    if spec.aperiodicity_kind == "rhvoice":
        edges = np.r_[1000, 2000 * np.arange(1, spec.aperiodicity_size)][:-1]
        response = 1 - 10 ** (np.minimum(aperiodicity, 0)[:, np.searchsorted(edges, hertz)] / 10)
    else:
        knots, decibels = aperiodicity_curve(aperiodicity, spec.rate)
        ratio = 10 ** (
            decibels @ np.array([np.interp(hertz, knots, unit) for unit in np.eye(len(knots))]) / 20
        )
        # With this phase |1 - L| is the ratio and |L|^2 + |1 - L|^2 = 1; a symmetric L would lose up to 3 dB.
        periodic = np.maximum(1 - ratio**2, 0)
        response = periodic + 1j * ratio * np.sqrt(periodic)
    return np.fft.irfft(response)[:, np.arange(taps) - taps // 2] * np.hanning(taps + 2)[1:-1]
