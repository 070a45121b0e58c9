"""Giving a refined spectrum the variance of the recordings, in its slow changes and in its quick ones.

Least squares leaves too little of both, and least of the quick ones. Each coefficient is split in two by a
low-pass filter over time, and each part is stretched. That is one short filter for each coefficient.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import convolve1d

from spssx._arrays import Bools, Floats
from spssx.audio._cepstrum import log_gain
from spssx.voice._spec import FeatureSpec

REACH = 6  # frames on either side
SLOW, QUICK, MOST_SLOW, MOST_QUICK, CONTRAST, GAIN = 1.0, 1.0, 1.6, 2.0, 1.0, 1.0


@dataclass(frozen=True, eq=False)
class Sharpening:
    taps: Floats  # (2 × reach + 1, coefficients)
    shift: Floats  # is added before the filter, so that each coefficient keeps its mean
    centre: Floats
    gain_stretch: float

    @classmethod
    def towards(cls, recorded: Floats, refined: Floats, speech: Bools, spec: FeatureSpec) -> Self:
        low_pass = np.hanning(2 * REACH + 3)[1:-1]
        low_pass /= low_pass.sum()
        high_pass = (np.arange(len(low_pass)) == REACH) - low_pass

        def stretch(taps: Floats) -> Floats:
            wanted, found = (
                convolve1d(each, taps, axis=0)[speech].std(axis=0) for each in (recorded, refined)
            )
            return wanted / (found + 1e-9)

        slow = stretch(low_pass).clip(1, MOST_SLOW) ** SLOW
        quick = stretch(high_pass).clip(1, MOST_QUICK) ** QUICK
        gain_stretch, slow[0] = float(slow[0]) ** GAIN, 1  # a change of volume must pass as it is
        centre = refined[speech].mean(axis=0)
        contrast = np.where(np.arange(len(slow)) >= 2, CONTRAST, 1)
        taps = (np.outer(low_pass, slow) + np.outer(high_pass, quick)) * contrast
        return cls(taps.astype(np.float32), centre * (1 / slow - 1), centre, gain_stretch)

    def applied(self, refined: Floats) -> Floats:
        padded = np.pad(refined + self.shift, ((REACH, REACH), (0, 0)), "edge")
        return sum(taps * padded[first : first + len(refined)] for first, taps in enumerate(self.taps))

    def gain_changes(self, refined: Floats, alpha: float) -> Floats:
        """What each frame's gain needs, to keep its power but for the stretch of the gain itself."""
        sharp = self.applied(refined)
        sharp[:, 0] = refined[:, 0]
        stretched = (self.gain_stretch - 1) * (refined[:, 0] - self.centre[0])
        return log_gain(refined, alpha) - log_gain(sharp, alpha) + stretched
