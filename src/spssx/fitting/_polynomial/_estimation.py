"""Least-squares polynomials from the sums over segments."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from spssx._arrays import Floats, Ints, offsets_of
from spssx._core import polynomial as kernels
from spssx.alignment._data import TrainingData
from spssx.corpus._frames import Frames

_VARIANCE_FLOOR = 0.01  # of the variance of all frames


@dataclass(frozen=True, eq=False)
class Sums:
    """Of segments, or of the models that pool them."""

    gram: Floats  # ZᵀZ, (rows, order + 1, order + 1)
    cross: Floats  # ZᵀC, (rows, order + 1, dimensions)
    squares: Floats  # the diagonal of CᵀC, (rows, dimensions)

    def __getitem__(self, rows: Any) -> "Sums":
        return Sums(self.gram[rows], self.cross[rows], self.squares[rows])

    @property
    def count(self) -> Floats:
        return self.gram[:, 0, 0]

    def pool(self, members: csr_array) -> "Sums":
        parts = self.gram, self.cross, self.squares
        return Sums(*((members @ a.reshape(len(a), -1)).reshape(-1, *a.shape[1:]) for a in parts))

    def total_variance(self) -> Floats:
        count = max(self.count.sum(), 1)
        return np.maximum(
            self.squares.sum(axis=0) / count - (self.cross[:, 0].sum(axis=0) / count) ** 2, 1e-8
        )


def membership(model_of: Ints, models: int) -> csr_array:
    """(models, rows): which rows each model pools. A negative model pools nowhere."""
    rows = np.flatnonzero(model_of >= 0)
    return csr_array((np.ones(len(rows)), (model_of[rows], rows)), shape=(models, len(model_of)))


def sum_corpus(data: TrainingData, lengths: Ints, features: Callable[[Frames], Floats], order: int) -> Sums:
    """The sums of every phone, given its length in frames."""

    def sum_batch(batch: slice) -> tuple[Floats, Floats, Floats]:
        boundaries = offsets_of(lengths[data.phones_of(batch)])
        return kernels.sum_segments(features(data.frames.read(batch)), boundaries, order)

    batches = data.frames.batches()
    whole: list[Floats] = []
    for batch, parts in zip(batches, data.workers.map(sum_batch, batches, "Summing segments"), strict=True):
        whole = whole or [np.empty((len(lengths), *part.shape[1:])) for part in parts]
        for array, part in zip(whole, parts, strict=True):
            array[data.phones_of(batch)] = part
    return Sums(*whole)


def fit_coefficients(sums: Sums) -> Floats:
    """Eq. 2. Frames at only r distinct times give the polynomial of order r - 1 that passes through them."""
    terms = sums.gram.shape[-1]
    eigenvalues = np.linalg.eigvalsh(sums.gram)
    rank = np.count_nonzero(eigenvalues > 1e-10 * eigenvalues[:, -1:], axis=1)
    used = np.arange(terms) < rank[:, None]
    gram = np.where(used[:, :, None] & used[:, None, :], sums.gram, np.eye(terms))
    return np.linalg.solve(gram, sums.cross * used[:, :, None])


def shrink_coefficients(sums: Sums, prior: Floats, frames: float) -> Floats:
    """Eq. 2 as if each row also held `frames` frames, evenly spread, of the trajectory `prior`."""
    return np.linalg.solve(sums.gram + frames * np.eye(sums.gram.shape[-1]), sums.cross + frames * prior)


def squared_errors(sums: Sums, coefficients: Floats) -> Floats:
    explained = np.einsum("mkd,mkd->md", coefficients, 2 * sums.cross - sums.gram @ coefficients)
    return np.maximum(sums.squares - explained, 0)


def fit_variances(sums: Sums, coefficients: Floats, total_variance: Floats) -> Floats:
    """The diagonal of Eq. 3, with a floor."""
    variances = squared_errors(sums, coefficients) / np.maximum(sums.count, 1)[:, None]
    return np.maximum(variances, _VARIANCE_FLOOR * total_variance)
