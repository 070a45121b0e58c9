"""A second, closer look at a recording: what a voice's refiner learns to give.

The models' own features are short, and quick to follow a burst, as suits alignment and trees. Spoken again,
they lose detail, smear rumble up into the speech band, and rasp wherever the pitch tracker gave up.
"""

from dataclasses import replace

import numpy as np

from spssx._arrays import Bools, Floats
from spssx.audio._analysis import levelled
from spssx.audio._envelope import measure_spectrum
from spssx.audio._level import block_power
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec

_DETAIL, _MOST_TERMS = 2.4, 100  # times as many coefficients
_RUMBLE = 0.6  # of the lowest pitch
_UNVOICED_HZ = 200
_VOICE_BAND_HZ, _QUIETEST_VOICE_DB = 1000, -22  # in that band, from the median voiced frame


def fine_spec(spec: FeatureSpec) -> FeatureSpec:
    size = min(round(_DETAIL * spec.spectrum_size), _MOST_TERMS)
    return replace(spec, spectrum_size=max(size, spec.spectrum_size))


def analyse_finely(samples: Floats, features: Features, spec: FeatureSpec) -> Features:
    """`features` are what `analyse` made of `samples`. The result is in `fine_spec(spec)`."""
    samples = levelled(samples, spec)
    samples = samples - _low_pass(samples, _RUMBLE * spec.f0_floor / spec.rate)
    tracked = np.flatnonzero(np.isfinite(features.log_f0))
    log_f0, bands = features.log_f0.astype(np.float64), features.aperiodicity.astype(np.float64)
    if len(tracked):
        voiced = np.flatnonzero(_voiced(samples, np.isfinite(log_f0), spec))
        for values in (log_f0, *bands.T):
            values[voiced] = np.interp(voiced, tracked, values[tracked])
    spectrum = measure_spectrum(samples, np.nan_to_num(np.exp(log_f0)), fine_spec(spec), _UNVOICED_HZ)
    return Features(spectrum, log_f0, bands)


def _voiced(samples: Floats, tracked: Bools, spec: FeatureSpec) -> Bools:
    """Each voiced stretch goes on for as long as the sound is loud and low."""
    low, whole = (
        np.convolve(block_power(each, spec.frame_shift), [0.25, 0.5, 0.25])[1:-1]
        for each in (_low_pass(samples, _VOICE_BAND_HZ / spec.rate), samples)
    )
    loud = low > np.median(low[tracked]) * 10 ** (_QUIETEST_VOICE_DB / 10)
    possible = tracked | (loud & (2 * low > whole))
    stretch = np.cumsum(~possible)
    return possible & np.isin(stretch, stretch[tracked])


def _low_pass(samples: Floats, cutoff: float) -> Floats:
    """A fourth-order Butterworth filter, run both ways. `cutoff` is in cycles a sample."""
    size = 1 << (len(samples) + round(4 / cutoff)).bit_length()
    response = 1 / (1 + (np.fft.rfftfreq(size) / cutoff) ** 8)
    return np.fft.irfft(np.fft.rfft(samples, size) * response)[: len(samples)]
