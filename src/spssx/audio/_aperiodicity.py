"""Band aperiodicity by WORLD's D4C, which is slow and so is not run on every frame."""

import threading

import numpy as np

from spssx._arrays import Floats
from spssx.audio._pitch import frame_centres
from spssx.audio._pyworld import pyworld
from spssx.audio._reading import resample
from spssx.audio._spec import DB_AT_ZERO_HZ
from spssx.voice._spec import FeatureSpec

_D4C_RATE = 16000  # D4C reads outside its arrays at lower rates
_D4C_SECONDS = 0.025  # between measurements: about the length of D4C's window
_D4C_LOCK = threading.Lock()  # its random state is global


def measure_aperiodicity(samples: Floats, f0: Floats, spec: FeatureSpec) -> Floats:
    """D4C at both ends of each voiced stretch and at steps within it, joined by straight lines."""
    bands = np.zeros((len(f0), spec.aperiodicity_size))
    voiced = np.flatnonzero(f0)
    if len(voiced) == 0:
        return bands
    starts, ends = np.diff(voiced, prepend=-2) > 1, np.diff(voiced, append=len(f0) + 1) > 1
    since_start = voiced - np.maximum.accumulate(voiced * starts)
    measured = voiced[ends | (since_start % max(round(_D4C_SECONDS / spec.frame_seconds), 1) == 0)]
    rate, times = max(spec.rate, _D4C_RATE), frame_centres(len(f0), spec)[measured] / spec.rate
    samples = resample(samples, spec.rate, rate)
    # With a threshold, D4C would overrule the pitch tracker and devoice bright frames.
    with _D4C_LOCK:
        ratio = pyworld().d4c(samples, f0[measured], times, rate, threshold=0.0, fft_size=512)
    decibels = pyworld().code_aperiodicity(ratio, rate)
    for band, values in zip(bands.T, np.nan_to_num(decibels).clip(DB_AT_ZERO_HZ, 0).T, strict=True):
        band[voiced] = np.interp(voiced, measured, values)
    return bands
