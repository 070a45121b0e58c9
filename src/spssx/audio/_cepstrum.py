"""Mel-cepstra in the convention of HTS and SPTK: log H(z) = sum of c[m] w(z)^m, for an all-pass w."""

from functools import lru_cache

import numpy as np

from spssx._arrays import Floats


def warp(omega: Floats, alpha: float) -> Floats:
    """The phase of w(z) = (1/z - alpha) / (1 - alpha/z), negated. -alpha undoes it."""
    return omega + 2 * np.arctan2(alpha * np.sin(omega), 1 - alpha * np.cos(omega))


def mel_cepstrum(log_amplitude: Floats, size: int, alpha: float) -> Floats:
    """From rows of log |H| at even steps from 0 to half the rate."""
    # Unlike a BLAS product, einsum rounds alike whatever the number of threads.
    return np.einsum("tk,mk->tm", log_amplitude, _projection(log_amplitude.shape[1], size, alpha))


def log_amplitude(cepstra: Floats, bins: int, alpha: float) -> Floats:
    return cepstra @ _cosines(bins, cepstra.shape[1], alpha)


@lru_cache(maxsize=8)
def _cosines(bins: int, size: int, alpha: float) -> Floats:
    return np.cos(np.arange(size)[:, None] * warp(np.linspace(0, np.pi, bins), alpha))


@lru_cache(maxsize=8)
def _projection(bins: int, size: int, alpha: float) -> Floats:
    """The cosine series in warped frequency, integrated over the plain one by the trapezoid rule."""
    step = (1 - alpha**2) / (1 + alpha**2 - 2 * alpha * np.cos(np.linspace(0, np.pi, bins))) / (bins - 1)
    step[[0, -1]] /= 2
    matrix = 2 * _cosines(bins, size, alpha) * step
    matrix[0] /= 2
    return matrix
