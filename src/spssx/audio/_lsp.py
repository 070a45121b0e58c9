"""Line spectral pairs: the angles of the roots of A(w) ± w^(order+1) A(1/w), on the warped axis.

They rise strictly from 0 to pi exactly when 1 / A is stable.
"""

import numpy as np

from spssx._arrays import Floats

_LEAST_GAP = 0.25  # of the gap between evenly spread lines, as in hts_engine


def line_spectral_pairs(polynomials: Floats) -> Floats:
    """From rows 1, a[1], ..., a[order], with an order of at least 4."""
    padded = np.pad(polynomials, ((0, 0), (0, 1)))
    even: Floats = padded + padded[:, ::-1]
    odd = _without_root(padded - padded[:, ::-1], 1)
    if even.shape[1] % 2 == 0:
        even = _without_root(even, -1)
    else:
        odd = _without_root(odd, -1)
    return np.sort(np.hstack([_root_angles(even), _root_angles(odd)]), axis=1)


def lsp_response(angles: Floats, omega: Floats) -> np.ndarray:
    """A at the warped frequencies `omega`. Products of factors stay accurate at any order."""
    order = angles.shape[1]
    if order % 2 == 0:
        trivial = 2 * np.cos(omega / 2), 2 * np.sin(omega / 2)
    else:
        trivial = np.ones_like(omega), 2 * np.sin(omega)
    halves = [np.tile(factor, (len(angles), 1)) for factor in trivial]
    for index, line in enumerate(2 * np.cos(angles).T):
        halves[index % 2] *= 2 * np.cos(omega) - line[:, None]
    return (halves[0] + 1j * halves[1]) * np.exp(-0.5j * (order + 1) * omega) / 2


def lsp_polynomials(angles: Floats) -> Floats:
    order = angles.shape[1]
    return np.fft.irfft(lsp_response(angles, np.linspace(0, np.pi, order // 2 + 2)))[:, : order + 1]


def stabilise(angles: Floats) -> Floats:
    """Puts generated lines in order, and pushes apart those too near each other or either end."""
    order = angles.shape[1]
    gap = _LEAST_GAP * np.pi / (order + 1)
    least = gap * np.arange(1, order + 1)
    slack = np.sort(angles, axis=1) - least  # must never fall
    raised, lowered = np.maximum.accumulate(slack, axis=1), np.minimum.accumulate(slack[:, ::-1], axis=1)
    return least + np.clip((raised + lowered[:, ::-1]) / 2, 0, np.pi - gap * (order + 1))


def _without_root(polynomials: Floats, root: float) -> Floats:
    signs = root ** np.arange(polynomials.shape[1])
    return (np.cumsum(polynomials * signs, axis=1) * signs)[:, :-1]


def _root_angles(symmetric: Floats) -> Floats:
    """On the unit circle each is a Chebyshev series in cos(omega); its colleague matrix gives the roots."""
    degree = symmetric.shape[1] // 2
    series = symmetric[:, degree:-1] / symmetric[:, -1:]
    series[:, 0] /= 2
    colleague = np.tile((np.eye(degree, k=1) + np.eye(degree, k=-1)) / 2, (len(series), 1, 1))
    colleague[:, 0, 1] = 1
    colleague[:, -1] -= series / 2
    return np.arccos(np.linalg.eigvals(colleague).real.clip(-1, 1))
