"""Measuring steady noise: the hiss, rumble and hum that go on when the speaker stops."""

from dataclasses import dataclass
from functools import reduce
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spssx._arrays import Floats
from spssx.audio._level import speech_level

NOISY_BELOW_DB = 30.0  # where `check` warns
CLEAN_DB = 36.0  # a recording with this ratio is left as it is
BEST_DB = 90.0
_LEAST_DB = 3.0  # under this, what is steady is the voice itself

HOP_SECONDS, HOPS = 0.008, 4  # a window is this many hops long
_LOWEST_HZ = 40  # what lies below is neither heard nor analysed
_TELLING_HZ = 3600  # above, codecs switch whole bands on and off
_HOLE = 0.1  # of the median bin: a band that a codec leaves empty counts as this
_DIGITAL_SILENCE = 1e-12
_SMOOTHING = 7  # frames
_PAUSE_RANGE = 1.5  # a pause's frames have at most this many times the power of the quietest
_LEAST_PAUSE = 0.06  # seconds, in all
_PEAK = 2.5  # times its neighbours' power
_DIP_BINS, _DEEPEST_DIP = 9, 5.0  # steady noise never falls to a fifth in so many bins at once
_DIPPING_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Noise:
    power: Floats  # in each bin of `spectra`
    snr_db: float
    steady: bool  # False if there is too little pause to tell noise from soft speech

    @property
    def worth_removing(self) -> bool:
        return self.steady and _LEAST_DB < self.snr_db < CLEAN_DB


def signal_to_noise(samples: Floats, rate: int) -> float:
    """The level of the speech over that of its pauses, in dB, from 0 to 90. Samples are mono, in ±1."""
    return measure_noise(samples, rate).snr_db


def window_of(rate: int) -> Floats:
    """A root Hann window, scaled so that a frame's bins add up to the power of its samples."""
    size = HOPS * max(round(HOP_SECONDS * rate), 1)
    return (2 / size * np.sin(np.pi * (np.arange(size) + 0.5) / size)).astype(np.float32)


def spectra(samples: Floats, rate: int) -> np.ndarray:
    window = window_of(rate)
    samples = np.pad(samples, (0, max(len(window) - len(samples), 0))).astype(np.float32)
    return np.fft.rfft(sliding_window_view(samples, len(window))[:: len(window) // HOPS] * window)


def measure_noise(samples: Floats, rate: int) -> Noise:
    power = np.abs(spectra(samples - samples.mean(), rate)) ** 2
    hertz = np.fft.rfftfreq(len(window_of(rate)), 1 / rate)
    heard = hertz >= _LOWEST_HZ
    telling = heard & (hertz < min(_TELLING_HZ, 0.45 * rate))
    # Zeros that an editor added say nothing of the room; nor do the frames that reach into them.
    sounding = np.min(_neighbours(power[:, heard].sum(axis=1), 2 * HOPS + 1), axis=0) > _DIGITAL_SILENCE
    if sounding.sum() < _SMOOTHING:
        return Noise(np.zeros(power.shape[1]), 0.0, False)
    power = power[sounding]
    noise = np.percentile(power, 20, axis=0)
    for _ in range(2):
        # Each bin counts alike, so that rumble does not hide a soft fricative.
        scale = noise[telling] + _HOLE * np.median(noise[telling]) + 1e-20
        excess = _smoothed((power[:, telling] / scale).mean(axis=1), _SMOOTHING)
        pause = excess <= _PAUSE_RANGE * np.percentile(excess, 3)
        noise = power[pause].mean(axis=0)
    # A short pause gives a ragged spectrum, which is evened out but for the peaks of a hum.
    usual = np.median(_neighbours(noise, _DIP_BINS, "edge"), axis=0)
    noise = np.where(
        noise > _PEAK * usual,
        noise,
        usual * _smoothed(np.minimum(noise / (usual + 1e-20), _PEAK), _DIP_BINS),
    )
    # With no pause, those frames are soft speech. It shows by falling far lower in some band at some time.
    dips = _smoothed(_smoothed(power / (noise + 1e-20), _SMOOTHING).T, _DIP_BINS).min(axis=1) * _DEEPEST_DIP
    steady = pause.sum() * HOP_SECONDS >= _LEAST_PAUSE and np.mean(dips[telling] < 1) < _DIPPING_SHARE
    noise *= np.clip(dips, 0, 1)
    level = noise[heard].sum()
    totals, speech = power[:, heard].sum(axis=1), 10 ** (speech_level(samples, rate) / 10)
    if (spoken := totals > 2 * level).any():  # in loud noise, the speech level takes in the pauses
        speech = max(speech, totals[spoken].mean())
    snr = 10 * np.log10(max(speech / (level + 1e-20) - 1, 1))
    return Noise(noise, min(float(snr), BEST_DB), bool(steady))


def _smoothed(rows: Floats, size: int) -> Floats:
    """SciPy has these filters, but loading it takes longer than measuring a hundred recordings."""
    return reduce(np.add, _neighbours(rows, size)) / size


def _neighbours(rows: Floats, size: int, ends: Literal["symmetric", "edge"] = "symmetric") -> list[Floats]:
    """`rows`, shifted by each of `size` steps about 0."""
    padded = rows[np.pad(np.arange(len(rows)), size // 2, ends)]
    return [padded[step : step + len(rows)] for step in range(size)]
