"""Algebra on symmetric positive definite band matrices."""

from numpy.typing import ArrayLike

from spssx._arrays import Floats
from spssx._core import band as kernels


class BandCholesky:
    """The factorisation A = L D Lᵀ of one band matrix for each feature dimension.

    `band` has shape (rows, half-width + 1, dimensions), with `band[t, k, d]` the entry (t, t - k) of
    matrix d. Entries with k > t lie outside the matrix and are ignored. A matrix that is not positive
    definite, or holds a NaN, raises ValueError with its dimension and row.

    >>> BandCholesky([[[2.0], [0.0]], [[2.0], [1.0]]]).solve([[3.0], [3.0]]).round(6).tolist()
    [[1.0], [1.0]]
    """

    def __init__(self, band: ArrayLike) -> None:
        self._factor = kernels.factorise(band)

    def solve(self, b: ArrayLike) -> Floats:
        """A⁻¹ b, for b of shape (rows, dimensions)."""
        return kernels.solve(self._factor, b)

    def log_determinant(self) -> Floats:
        """log |A|, of shape (dimensions,)."""
        return kernels.log_determinant(self._factor)

    def inverse_band(self) -> Floats:
        """The entries of A⁻¹ within the band, laid out as `band` is, by Takahashi's recursion."""
        return kernels.inverse_band(self._factor)
