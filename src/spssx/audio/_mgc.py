"""Mel-generalised cepstral analysis (Tokuda, Kobayashi, Masuko and Imai 1994), for gamma = -1 / stage.

The envelope is H = K / A(w)^stage, where A is a monic polynomial in the all-pass w; in the paper's terms,
1 + gamma c(w) = K^gamma A(w).
"""

import numpy as np

from spssx._arrays import Floats
from spssx._core.speech import filter_coefficients
from spssx.audio._cepstrum import all_pass_powers, mean_weights, mel_cepstrum

_MAX_STEPS = 100
_TOLERANCE = 1e-7  # of the relative fall in the criterion that a further step promises


def fit_envelope(power: Floats, size: int, alpha: float, stage: int) -> tuple[Floats, Floats]:
    """log K and A, from rows of |H|^2 at even steps from 0 to half the rate.

    With B = 1 + sum of b[m] Phi_m, the criterion, mean(power |B|^(2 stage)), is convex in b.
    """
    bins = power.shape[1]
    powers = all_pass_powers(bins, 2 * size, alpha)
    phi = (powers[1] + alpha) * powers[: size - 1]
    weighted = power * mean_weights(bins)

    def criterion(rows: Floats, b: Floats) -> Floats:
        return (rows * np.abs(1 + b @ phi) ** (2 * stage)).sum(axis=1)

    b = _first_guess(power, size, alpha, stage)
    active = np.arange(len(power))
    for _ in range(_MAX_STEPS):
        rows, start = weighted[active], b[active]
        before = criterion(rows, start)
        step, promise = _newton_step(rows, 1 + start @ phi, phi, powers, stage)
        too_far = np.arange(len(active))
        while len(too_far):
            too_far = too_far[criterion(rows[too_far], (start - step)[too_far]) > 1.000001 * before[too_far]]
            step[too_far] /= 2
        b[active] -= step
        active = active[promise > _TOLERANCE * before]
        if len(active) == 0:
            break
    series = np.pad(b, ((0, 0), (1, 0)), constant_values=1) + alpha * np.pad(b, ((0, 0), (0, 1)))
    return np.log(criterion(weighted, b)) / 2 - stage * np.log(series[:, 0]), series / series[:, :1]


def _first_guess(power: Floats, size: int, alpha: float, stage: int) -> Floats:
    """The first terms of H^gamma, by way of the mel-cepstrum."""
    cepstra = mel_cepstrum(np.log(power) / 2, size, alpha)
    series = np.fft.irfft(np.exp(np.fft.rfft(-cepstra / stage, 4 * size)))[:, :size]
    b = filter_coefficients(series, alpha)
    return b[:, 1:] / b[:, :1]


def _newton_step(
    weighted: Floats, inverse: np.ndarray, phi: np.ndarray, powers: np.ndarray, stage: int
) -> tuple[Floats, Floats]:
    """The Hessian is a Toeplitz matrix plus a Hankel matrix. Also gives the fall that the step promises."""
    order = len(phi)
    square, conjugate = inverse.real**2 + inverse.imag**2, inverse.conj()
    weight = weighted * square ** (stage - 1)
    gradient = ((weight * conjugate) @ phi.T).real
    toeplitz = weight @ (np.abs(phi[0]) ** 2 * powers[:order].real).T
    hankel = ((weight / square * conjugate**2) @ (phi[0] ** 2 * powers[: 2 * order - 1]).T).real
    m, k = np.indices((order, order))
    hessian = stage * toeplitz[:, np.abs(m - k)] + (stage - 1) * hankel[:, m + k]
    step = np.linalg.solve(hessian, gradient[:, :, None])[:, :, 0]
    return step, stage * (step * gradient).sum(axis=1)
