"""A Cholesky factor, made and used in blocks: NumPy's products release the GIL, unlike SciPy's solvers."""

import numpy as np

from spssx._arrays import Floats

_BLOCK = 64


class Factor:
    """The lower triangular L with L Lᵀ = `matrix`. It takes the matrix's place."""

    def __init__(self, matrix: Floats) -> None:
        self.lower = matrix
        self._blocks: list[tuple[int, int, Floats]] = []  # where each diagonal block lies, and its inverse
        for start in range(0, len(matrix), _BLOCK):
            end = min(start + _BLOCK, len(matrix))
            columns = matrix[start:, start:end] - matrix[start:, :start] @ matrix[start:end, :start].T
            matrix[start:end, start:end] = corner = np.linalg.cholesky(columns[: end - start])
            inverse = np.tril(np.linalg.inv(corner))
            matrix[end:, start:end], matrix[start:end, end:] = columns[end - start :] @ inverse.T, 0
            self._blocks.append((start, end, inverse))

    def whitened(self, values: Floats) -> Floats:
        """L⁻¹ values."""
        out = np.empty(values.shape)
        for start, end, inverse in self._blocks:
            out[start:end] = inverse @ (values[start:end] - self.lower[start:end, :start] @ out[:start])
        return out

    def solved(self, values: Floats) -> Floats:
        """(L Lᵀ)⁻¹ values."""
        out = self.whitened(values)
        for start, end, inverse in reversed(self._blocks):
            out[start:end] = inverse.T @ (out[start:end] - self.lower[end:, start:end].T @ out[end:])
        return out
