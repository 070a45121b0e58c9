"""Band aperiodicity by WORLD's D4C, which is slow and so is not run on every frame."""

import numpy as np

from spssx._arrays import Floats
from spssx._core.analysis import d4c
from spssx.audio._pitch import frame_centres
from spssx.audio._reading import resample
from spssx.audio._spec import DB_AT_ZERO_HZ
from spssx.voice._spec import FeatureSpec

_D4C_RATE = 16000  # at least, so that there is a band
_D4C_SECONDS = 0.025  # between measurements: about the length of D4C's window


def measure_aperiodicity(samples: Floats, f0: Floats, spec: FeatureSpec) -> Floats:
    """D4C at both ends of each voiced stretch and at steps within it, joined by straight lines."""
    bands = np.zeros((len(f0), spec.aperiodicity_size))
    voiced = np.flatnonzero(f0)
    if len(voiced) == 0:
        return bands
    starts, ends = np.diff(voiced, prepend=-2) > 1, np.diff(voiced, append=len(f0) + 1) > 1
    since_start = voiced - np.maximum.accumulate(voiced * starts)
    measured = voiced[ends | (since_start % max(round(_D4C_SECONDS / spec.frame_seconds), 1) == 0)]
    rate = max(spec.rate, _D4C_RATE)
    centres = np.rint(frame_centres(len(f0), spec)[measured] * (rate / spec.rate)).astype(np.int64)
    decibels = d4c(resample(samples, spec.rate, rate), rate, centres, f0[measured], spec.aperiodicity_size)
    for band, values in zip(bands.T, decibels.clip(DB_AT_ZERO_HZ, 0).T, strict=True):
        band[voiced] = np.interp(voiced, measured, values)
    return bands
