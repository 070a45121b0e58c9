"""Free parameters for potentials that must stay positive definite.

A region's block is H = B M Bᵀ with M = L Lᵀ + ε I, and its linear term is b = B M φ: a Gaussian with
the target B⁻ᵀ φ. L is lower triangular with a positive diagonal, and is the identity where its
parameters are zero. B is the same for all regions and whitens the residuals, so that every parameter
has about one unit of curvature a position.
"""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Floats

_FLOOR = 1e-4  # ε
_DIAGONAL_RATE = np.sqrt(0.5)
_SPREAD = 0.02


def _times(left: Floats, right: Floats) -> Floats:
    return np.einsum("...abd,...bcd->...acd", left, right)


def _transposed(blocks: Floats) -> Floats:
    return blocks.swapaxes(-2, -3)


@dataclass(frozen=True, eq=False)
class Blocks:
    """Parameters have shape (regions, J + J (J + 1) / 2, dimensions): φ, then the triangle of L."""

    basis: Floats  # B, (J, J, dimensions)

    @classmethod
    def for_covariance(cls, covariance: Floats) -> "Blocks":
        """B Bᵀ is the potential of the stationary chain whose J successive values have `covariance`.

        That is the precision of J values less that of the J - 1 which neighbours share, taken half from
        each end. Its rank is 2, so a little of the whole precision is mixed in to let the rest grow.
        """
        covariance = covariance.transpose(2, 0, 1)
        block = (1 + _SPREAD * (covariance.shape[1] > 2)) * np.linalg.inv(covariance)
        for shared in slice(1, None), slice(None, -1):
            block[:, shared, shared] -= 0.5 * np.linalg.inv(covariance[:, shared, shared])
        return cls(np.ascontiguousarray(np.linalg.cholesky(block).transpose(1, 2, 0)))

    @property
    def span(self) -> int:
        return len(self.basis)

    def parameters(self, targets: Floats) -> Floats:
        """Those of the blocks B Bᵀ with these targets, (regions, J, dimensions)."""
        triangle = np.zeros((len(targets), self.span * (self.span + 1) // 2, targets.shape[2]))
        return np.concatenate([np.einsum("bad,rbd->rad", self.basis, targets), triangle], axis=1)

    def potentials(self, parameters: Floats) -> Floats:
        root = self._root(parameters)
        weighted = _times(self.basis, self._inner(root))
        linear = np.einsum("rabd,rbd->rad", weighted, parameters[:, : self.span])
        return np.concatenate([_times(weighted, _transposed(self.basis)), linear[:, None]], axis=1)

    def gradient(self, parameters: Floats, by_potentials: Floats) -> Floats:
        """The chain rule through `potentials`."""
        span, root = self.span, self._root(parameters)
        whitened = _times(by_potentials, self.basis)
        by_inner = _times(_transposed(self.basis), whitened[:, :span])
        by_inner += whitened[:, span, :, None] * parameters[:, None, :span]
        by_root = _times(by_inner + _transposed(by_inner), root)
        for a in range(span):
            by_root[:, a, a] *= _DIAGONAL_RATE * root[:, a, a]
        by_target = np.einsum("rabd,rbd->rad", self._inner(root), whitened[:, span])
        return np.concatenate([by_target, by_root[:, *np.tril_indices(span)]], axis=1)

    def _root(self, parameters: Floats) -> Floats:
        root = np.zeros((len(parameters), *self.basis.shape))
        root[:, *np.tril_indices(self.span)] = parameters[:, self.span :]
        for a in range(self.span):
            root[:, a, a] = np.exp(_DIAGONAL_RATE * root[:, a, a])
        return root

    def _inner(self, root: Floats) -> Floats:
        return _times(root, _transposed(root)) + _FLOOR * np.eye(self.span)[:, :, None]
