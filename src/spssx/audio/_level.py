"""How loud the speech in a recording is, however much silence surrounds it."""

import numpy as np

from spssx._arrays import Floats

SILENT_DB = -120.0
_ACTIVE_SHARE = 10**-1.6  # speech lies within 16 dB of its level, as in ITU-T P.56


def block_power(samples: Floats, size: int) -> Floats:
    """The variance of each `size` samples; the last block is filled with its last sample."""
    return np.pad(samples, (0, -len(samples) % size), mode="edge").reshape(-1, size).var(axis=1)


def speech_level(samples: Floats, rate: int) -> float:
    """Mean power of the active 20 ms blocks, in dB from full scale."""
    power = block_power(samples, rate // 50)
    level = power.mean()
    for _ in range(8):
        level = power[power >= _ACTIVE_SHARE * level].mean()
    return float(10 * np.log10(max(level, 10 ** (SILENT_DB / 10))))
