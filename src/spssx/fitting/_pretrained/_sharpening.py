"""Giving a refined spectrum back the variance that least squares took from it.

Too little is left of each coefficient's slow changes, and less still of its quick ones. A low-pass filter
over time splits the two, and each is stretched towards the recordings' variance. That is one short filter
for each coefficient. The stretch is bounded, since much of what the high coefficients lack is noise.

The upper formants then still stand out too little, so their contrast is raised. Doing that to the first
formant too would make the voice less like its speaker.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import convolve1d

from spssx._arrays import Bools, Floats
from spssx.audio._cepstrum import log_amplitude, log_gain, mel_cepstrum
from spssx.voice._spec import FeatureSpec

_REACH = 6  # frames on either side
# The contrast was chosen on held-out training sentences of two speakers, with these bounds on the stretch.
_MOST_SLOW_STRETCH, _MOST_QUICK_STRETCH = 1.6, 2.0
_CONTRAST_HZ, _ADDED_CONTRAST = (1000, 2000), (-0.1, 0.35)  # below the first, and above the second
_FORMANT_TERMS = (1, 8)  # the contrast fades in between these; the first terms are the spectrum's slope
_BINS = 1025


@dataclass(frozen=True, eq=False)
class Sharpening:
    taps: Floats  # (2 × reach + 1, coefficients)
    contrast: Floats  # takes a frame's difference from `centre` to what is added to it
    centre: Floats
    gain_stretch: float
    alpha: float

    @classmethod
    def towards(cls, recorded: Floats, refined: Floats, speech: Bools, spec: FeatureSpec) -> Self:
        low_pass = np.hanning(2 * _REACH + 3)[1:-1]
        low_pass /= low_pass.sum()
        high_pass = (np.arange(len(low_pass)) == _REACH) - low_pass

        def stretch(taps: Floats) -> Floats:
            wanted = convolve1d(recorded, taps, axis=0)[speech].std(axis=0)
            found = convolve1d(refined, taps, axis=0)[speech].std(axis=0)
            return wanted / (found + 1e-9)

        slow = stretch(low_pass).clip(1, _MOST_SLOW_STRETCH)
        quick = stretch(high_pass).clip(1, _MOST_QUICK_STRETCH)
        gain_stretch = float(slow[0])
        slow[0] = 1  # a change of volume must pass the filter as it is
        taps = (np.outer(low_pass, slow) + np.outer(high_pass, quick)).astype(np.float32)
        return cls(taps, _contrast(len(slow), spec), refined[speech].mean(axis=0), gain_stretch, spec.alpha)

    def additions(self, refined: Floats) -> Floats:
        """What to add to each frame before the filter.

        With it every coefficient keeps its mean, and every frame its power but for the stretch of the gain.
        """
        added = (refined - self.centre) @ self.contrast + self.centre * (1 / self.taps.sum(axis=0) - 1)
        sharp = self.filtered(refined + added)
        sharp[:, 0] = refined[:, 0]
        stretched = (self.gain_stretch - 1) * (refined[:, 0] - self.centre[0])
        added[:, 0] = log_gain(refined, self.alpha) - log_gain(sharp, self.alpha) + stretched
        return added

    def filtered(self, frames: Floats) -> Floats:
        padded = np.pad(frames, ((_REACH, _REACH), (0, 0)), "edge")
        return np.sum([taps * padded[first : first + len(frames)] for first, taps in enumerate(self.taps)], 0)


def _contrast(size: int, spec: FeatureSpec) -> Floats:
    by_term = np.interp(np.arange(size), _FORMANT_TERMS, (0, 1))
    by_hertz = np.interp(np.linspace(0, spec.rate / 2, _BINS), _CONTRAST_HZ, _ADDED_CONTRAST)
    return mel_cepstrum(by_hertz * log_amplitude(np.diag(by_term), _BINS, spec.alpha), size, spec.alpha)
