"""Line spectral pairs: the angles of the roots of A(w) ± w^(order+1) A(1/w), on the warped axis.

They rise strictly from 0 to pi exactly when 1 / A is stable.
"""

import numpy as np

from spssx._arrays import Floats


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
