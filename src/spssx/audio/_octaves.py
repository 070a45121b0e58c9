"""Repairing F0 where DIO follows the second harmonic, as it does in a low voice with a weak fundamental.

There the sound repeats better after two of DIO's periods than after one. The measure is the autocorrelation
of a windowed frame over that of the window (Boersma, 1993).
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spssx._arrays import Floats
from spssx.audio._reading import resample

_RATE, _OVERSAMPLING = 4000, 2
_SPAN = 3  # the window's length, in the longest periods
_REACH = np.linspace(0.9, 1.1, 41)  # of the lags tried around a period; a doubled estimate is a rough one
_MARGIN, _NOISE_MARGIN = 0.02, 0.4  # the second is a share of what does not repeat, since noise misleads
_NEIGHBOURS = 15  # most of this many frames must agree, so that a moment of creak is left alone
_BATCH = 1024


def undoubled(hertz: Floats, times: Floats, samples: Floats, rate: int, floor: float) -> Floats:
    """`hertz` is 0 where unvoiced, and nothing is lowered below `floor`."""
    suspects = np.flatnonzero(hertz >= 2 * floor)
    if len(suspects) == 0:
        return hertz
    width = round(_SPAN * _RATE / floor)
    frames = sliding_window_view(
        np.pad(resample(samples, rate, _RATE), (width // 2, width + _RATE // 10)), width
    )
    lower, better, clearly = hertz.copy(), np.zeros(len(hertz), bool), np.zeros(len(hertz), bool)
    for rows in np.array_split(suspects, 1 + len(suspects) // _BATCH):
        likeness = _likeness(frames[np.rint(times[rows] * _RATE).astype(int)])
        (once, _), (twice, found) = (_peak(likeness, hertz[rows] / periods) for periods in (1, 2))
        lower[rows], better[rows] = np.maximum(found, floor), twice > once
        clearly[rows] = twice - once > _MARGIN + _NOISE_MARGIN * np.abs(1 - twice)
    votes = sliding_window_view(np.pad(clearly, _NEIGHBOURS // 2), _NEIGHBOURS).sum(axis=1)
    return np.where(better & (votes > _NEIGHBOURS // 2), lower, hertz)


def _likeness(frames: Floats) -> Floats:
    """(frames, lags), for lags of up to half the window."""
    width = frames.shape[1]
    window, size = np.hanning(width), 2 ** int(np.ceil(np.log2(1.5 * width)))
    windowed = np.vstack([window, (frames - frames.mean(axis=1, keepdims=True)) * window]).astype(np.float32)
    power = np.abs(np.fft.rfft(windowed, size)) ** 2
    correlation = np.fft.irfft(power, _OVERSAMPLING * size)[:, : _OVERSAMPLING * width // 2]
    correlation /= correlation[:, :1] + 1e-30
    return correlation[1:] / correlation[0]


def _peak(likeness: Floats, hertz: Floats) -> tuple[Floats, Floats]:
    """The greatest likeness near each frame's period, and the frequency that it lies at.

    A parabola gives the height: a strong formant makes a peak so sharp that the nearest lag falls well short.
    """
    rows = np.arange(len(hertz))
    lags = np.rint(_OVERSAMPLING * _RATE / hertz[:, None] * _REACH).astype(int)
    best = lags[rows, np.take_along_axis(likeness, lags, axis=1).argmax(axis=1)]
    before, top, after = (likeness[rows, best + step] for step in (-1, 0, 1))
    slope, bend = (after - before) / 2, 2 * top - before - after
    rise = np.where(top >= np.maximum(before, after), slope**2 / (2 * np.maximum(bend, 1e-9)), 0)
    return top + rise, _OVERSAMPLING * _RATE / best
