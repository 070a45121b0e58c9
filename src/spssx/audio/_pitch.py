"""F0 by WORLD's DIO and StoneMask, and the range in which to look for it."""

from collections.abc import Iterable

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._core.analysis import stonemask
from spssx.audio._dio import dio
from spssx.audio._level import block_power, speech_level
from spssx.audio._octaves import undoubled
from spssx.voice._spec import FeatureSpec

_QUIETEST_VOICE_DB = -45  # from the speech level: below it, what repeats is hum or rounding error
_SEARCH_RANGE = (50.0, 800.0)


def frame_centres(frames: int, spec: FeatureSpec) -> Ints:
    return np.arange(frames) * spec.frame_shift + spec.frame_shift // 2


def track_pitch(samples: Floats, spec: FeatureSpec) -> Floats:
    """Hertz at the middle of each frame; 0 where unvoiced."""
    rough = _rough_pitch(samples, spec)
    centres = frame_centres(len(rough), spec)
    rough = undoubled(rough, centres / spec.rate, samples, spec.rate, spec.f0_floor)
    return spec.rate * stonemask(samples, centres, rough / spec.rate)


def any_pitch(samples: Floats, rate: int) -> Floats:
    """Rough, and sought in the range of every voice."""
    low, high = _SEARCH_RANGE
    return _rough_pitch(
        samples, FeatureSpec(rate=rate, frame_shift=rate // 200, f0_floor=low, f0_ceiling=high)
    )


def pitch_range(contours: Iterable[Floats]) -> tuple[float, float]:
    """A floor and a ceiling from the quartiles of F0, which octave errors hardly move.

    Both lie on a grid of thirds of an octave, so that most parts of a corpus share their cached features.
    """
    hertz = np.concatenate([[0.0], *contours])
    if np.count_nonzero(hertz) < 20:
        return _SEARCH_RANGE
    limits = np.percentile(hertz[hertz > 0], [25, 75]) * [0.6, 2]
    floor, ceiling = np.round(100 * 2 ** (np.round(3 * np.log2(limits / 100)) / 3))
    return max(float(floor), 40.0), min(float(ceiling), 1200.0)


def _rough_pitch(samples: Floats, spec: FeatureSpec) -> Floats:
    frames = spec.frames_in(len(samples))
    padded = np.pad(samples, (0, spec.rate // 10))  # DIO trusts nothing near the end
    times = frame_centres(spec.frames_in(len(padded)), spec) / spec.rate
    # DIO looks only at the fundamental, so it can work at a fraction of the rate.
    decimation = max(int(spec.rate // max(4000, 8 * spec.f0_ceiling)), 1)
    hertz = dio(padded, spec.rate, times, spec.f0_floor, spec.f0_ceiling, decimation)[:frames]
    power = np.convolve(block_power(samples, spec.frame_shift), np.full(3, 1 / 3))[1:-1]
    return hertz * (power > 10 ** ((speech_level(samples, spec.rate) + _QUIETEST_VOICE_DB) / 10))
