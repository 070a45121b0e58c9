"""Ridge regression whose priors are chosen by cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve

from spssx._arrays import Floats, Ints

_FACTORS = (1 / 30, 1 / 10, 1 / 3, 1, 3, 10, 100)  # of a prior's usual weight


@dataclass(frozen=True, eq=False)
class Block:
    """Columns whose coefficients share a Gaussian prior about 0, which counts as `prior` samples."""

    columns: sparse.csr_array
    prior: float
    tuned: bool = True


def indicators(index: Ints, size: int) -> sparse.csr_array:
    """One column a class. A row whose index is negative is in none."""
    rows = np.flatnonzero(index >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, index[rows])), shape=(len(index), size))


def posterior_mean(blocks: Sequence[Block], targets: Floats, weights: Floats, folds: Ints) -> list[Floats]:
    """Each block's part of (XᵀWX + Λ)⁻¹ XᵀWY. Given several folds, Λ best predicts each from the rest."""
    design = sparse.hstack([block.columns for block in blocks], format="csr")
    sizes = [block.columns.shape[1] for block in blocks]
    sums = []
    for fold in np.unique(folds):
        rows = np.flatnonzero(folds == fold)
        weighted = design[rows].multiply(weights[rows, None]).T.tocsr()
        sums.append(((weighted @ design[rows]).toarray(), weighted @ targets[rows]))
    gram, cross = (np.sum(each, axis=0) for each in zip(*sums, strict=True))

    def solve(gram: Floats, cross: Floats, priors: Floats) -> Floats:
        return cho_solve(cho_factor(gram + np.diag(np.repeat(priors, sizes))), cross)

    def held_out_error(priors: Floats) -> float:
        """Without the targets' own squares, which no prior changes."""
        fits = ((solve(gram - g, cross - c, priors), g, c) for g, c in sums)
        return sum(float((fit * (g @ fit - 2 * c)).sum()) for fit, g, c in fits)

    priors = np.array([block.prior for block in blocks], float)
    for index, block in enumerate(blocks):
        if block.tuned and len(sums) > 1:
            own = np.arange(len(blocks)) == index
            priors = min((np.where(own, block.prior * f, priors) for f in _FACTORS), key=held_out_error)
    return np.split(solve(gram, cross, priors), np.cumsum(sizes)[:-1])
