"""DIO (Morise, Kawahara and Katayose, 2009), WORLD's search for F0.

A low-pass filter that leaves the fundamental alone leaves a sine wave, whose rising and falling zero
crossings, peaks and dips all come at the same intervals. Of filters half an octave apart, the one whose four
intervals agree best gives the pitch.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spssx._arrays import Floats

_RUMBLE_HZ = 50
_NUTTALL = 0.355768, -0.487396, 0.144232, -0.012604
_GREATEST_STEP = 0.1  # of F0, from frame to frame


def dio(samples: Floats, rate: float, times: Floats, floor: float, ceiling: float, decimation: int) -> Floats:
    """Hertz at evenly spaced `times`; 0 where unvoiced. It works at the rate over `decimation`."""
    shortest = 2 * round(1 / (times[1] - times[0]) / floor) + 1 if len(times) > 1 else 1
    if len(times) <= 2 * shortest:
        return np.zeros(len(times))
    rate, length = rate / decimation, 1 + len(samples) // decimation
    reach = round(rate / _RUMBLE_HZ)
    size = 1 << (length + 2 * reach + round(2 * rate / floor)).bit_length()
    spectrum = np.fft.rfft(samples - samples.mean(), size * decimation)[: size // 2 + 1]
    hann = np.hanning(2 * reach + 3)[1:-1]
    spectrum *= 1 - np.fft.rfft(np.roll(np.pad(hann, (0, size - len(hann))), -reach)).real / hann.sum()

    cutoffs = floor * np.sqrt(2) ** np.arange(1, 2 + int(2 * np.log2(ceiling / floor)))
    candidates, doubts = np.zeros((2, len(cutoffs), len(times)))
    for band, cutoff in enumerate(cutoffs):
        half = 2 * max(round(rate / cutoff / 2), 1)
        window = np.cos(np.outer(np.linspace(0, 2 * np.pi, 2 * half), range(4))) @ _NUTTALL
        wave = np.fft.irfft(spectrum * np.fft.rfft(window, size))[half : half + length]
        slope = np.diff(wave)
        four = rate * np.array([_frequency(each, times * rate) for each in (wave, -wave, slope, -slope)])
        hertz = four.mean(axis=0)
        fits = four.all(axis=0) & (hertz >= max(cutoff / 2, floor)) & (hertz <= min(cutoff, ceiling))
        candidates[band] = hertz * fits
        doubts[band] = np.where(fits, four.std(axis=0) / (hertz + 1e-12), np.inf)
    best = np.take_along_axis(candidates, doubts.argmin(axis=0)[None], axis=0)[0]
    return _extended(_steady(best, shortest), candidates)


def _frequency(wave: Floats, places: Floats) -> Floats:
    """In cycles a sample, from the intervals between falls through zero; 0 if there are too few."""
    before = np.flatnonzero((wave[:-1] > 0) & (wave[1:] <= 0))
    if len(before) < 4:
        return np.zeros(len(places))
    falls = before + 1 + wave[before] / (wave[before] - wave[before + 1])
    return np.interp(places, (falls[1:] + falls[:-1]) / 2, 1 / np.diff(falls))


def _steady(hertz: Floats, shortest: int) -> Floats:
    """Only the middles of stretches of `shortest` frames without a jump."""
    hertz = np.pad(hertz[shortest:-shortest], shortest)
    smooth = np.abs(np.diff(hertz, prepend=0)) < _GREATEST_STEP * hertz
    return hertz * sliding_window_view(np.pad(smooth, shortest // 2), shortest).all(axis=1)


def _extended(steady: Floats, candidates: Floats) -> Floats:
    """Each stretch goes on, forwards and then backwards, while some candidate continues its course."""
    hertz, edges = steady.tolist(), np.diff(np.sign(steady))
    ends, starts = np.flatnonzero(edges < 0).tolist(), (np.flatnonzero(edges > 0) + 1).tolist()
    for step, origins, last in (1, ends, len(hertz) - 1), (-1, starts[::-1], 1):
        for origin, limit in zip(origins, [*origins[1:], last], strict=False):
            for t in range(origin, limit, step):
                expected = (3 * hertz[t] - hertz[t - step]) / 2
                miss, nearest = min((abs(each - expected), each) for each in candidates[:, t + step].tolist())
                hertz[t + step] = nearest if miss <= _GREATEST_STEP * expected else 0
                if not hertz[t + step]:
                    break
    return np.array(hertz, np.float64)
