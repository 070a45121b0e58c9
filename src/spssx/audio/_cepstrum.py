"""Mel-cepstra in the convention of HTS and SPTK: log H(z) = sum of c[m] w(z)^m, for an all-pass w."""

from functools import lru_cache

import numpy as np

from spssx._arrays import Floats
from spssx.voice._spec import FeatureSpec

_CONVERSION_BINS = 1025


def warp(omega: Floats, alpha: float) -> Floats:
    """The phase of w(z) = (1/z - alpha) / (1 - alpha/z), negated. -alpha undoes it."""
    return omega + 2 * np.arctan2(alpha * np.sin(omega), 1 - alpha * np.cos(omega))


def mel_cepstrum(log_amplitude: Floats, size: int, alpha: float) -> Floats:
    """From rows of log |H| at even steps from 0 to half the rate."""
    # Unlike a BLAS product, einsum rounds alike whatever the number of threads.
    return np.einsum("tk,mk->tm", log_amplitude, _projection(log_amplitude.shape[1], size, alpha))


def cepstrum_conversion(old: FeatureSpec, new: FeatureSpec) -> Floats:
    """The matrix that takes rows of mel-cepstra to the band of `new`.

    Beyond the band of `old`, the spectrum keeps the mean level of that band's top quarter.
    """
    if (old.rate, old.alpha) == (new.rate, new.alpha):
        return np.eye(old.spectrum_size, new.spectrum_size)
    omega = np.linspace(0, np.pi * new.rate / old.rate, _CONVERSION_BINS)
    spectra = np.cos(np.outer(np.arange(old.spectrum_size), warp(omega, old.alpha)))
    if new.rate > old.rate:
        top = (omega > 0.75 * np.pi) & (omega <= np.pi)
        spectra[:, omega > np.pi] = spectra[:, top].mean(axis=1, keepdims=True)
    return mel_cepstrum(spectra, new.spectrum_size, new.alpha)


def log_gain(cepstra: Floats, alpha: float, bins: int = 257) -> Floats:
    """Half the logarithm of each row's mean power."""
    return np.log(np.exp(2 * log_amplitude(cepstra, bins, alpha)) @ mean_weights(bins)) / 2


def log_amplitude(cepstra: Floats, bins: int, alpha: float) -> Floats:
    return cepstra @ all_pass_powers(bins, cepstra.shape[1], alpha).real


@lru_cache(maxsize=8)
def all_pass_powers(bins: int, size: int, alpha: float) -> np.ndarray:
    """w^m as (size, bins), at even steps from 0 to half the rate."""
    return np.exp(-1j * np.arange(size)[:, None] * warp(np.linspace(0, np.pi, bins), alpha))


def mean_weights(bins: int) -> Floats:
    """The trapezoid rule for a mean over frequency."""
    return np.r_[0.5, np.ones(bins - 2), 0.5] / (bins - 1)


@lru_cache(maxsize=8)
def _projection(bins: int, size: int, alpha: float) -> Floats:
    """The cosine series in warped frequency, integrated over the plain one."""
    slope = (1 - alpha**2) / (1 + alpha**2 - 2 * alpha * np.cos(np.linspace(0, np.pi, bins)))
    matrix = 2 * all_pass_powers(bins, size, alpha).real * slope * mean_weights(bins)
    matrix[0] /= 2
    return matrix
