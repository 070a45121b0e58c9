"""Sounds and features with known pitch and spectra, for the tests of analysis and the vocoders."""

import numpy as np
from scipy.signal import lfilter

from spssx.voice._features import Features


def vowel(hertz=140.0, seconds=0.5, rate=16000, noise=0.01, seed=0):
    """`hertz` is a number, or the two ends of a glide."""
    count = round(seconds * rate)
    pitch = np.linspace(*np.broadcast_to(hertz, 2), count)
    phase = 2 * np.pi * np.cumsum(pitch) / rate
    samples = sum(np.cos(k * phase) / k for k in range(1, int(rate / 2 / pitch.max())))
    samples = samples + noise * np.random.default_rng(seed).standard_normal(count)
    for formant in (700, 1800):
        radius = np.exp(-np.pi * 300 / rate)
        samples = lfilter([1], [1, -2 * radius * np.cos(2 * np.pi * formant / rate), radius**2], samples)
    return 0.07 * samples / samples.std()


def cepstra(frames, size=25, seed=0):
    """Mel-cepstra of the size that speech has, gliding from one random shape to another."""
    ends = np.random.default_rng(seed).standard_normal((2, size)) / np.arange(1, size + 1)
    ends[:, :2] = [-5, 1.2]
    return np.linspace(*ends, frames)


def steady(frames, hertz, decibels=-10.0, bands=1, size=25):
    spectrum = np.tile(cepstra(1, size), (frames, 1))
    return Features(spectrum, np.full(frames, np.log(hertz)), np.full((frames, bands), decibels))


def changing(frames=130, size=25, bands=1):
    """A glide in pitch and spectrum, with an unvoiced stretch."""
    log_f0 = np.linspace(np.log(110), np.log(240), frames)
    log_f0[frames // 3 : frames // 2] = np.nan
    return Features(
        cepstra(frames, size), log_f0, np.linspace(-25, -2, frames * bands).reshape(frames, bands)
    )


def error_db(ours, theirs):
    return 10 * np.log10(np.mean((ours - theirs) ** 2) / np.mean(np.square(theirs)) + 1e-30)
