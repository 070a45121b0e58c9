"""Gaussian-process regression on a subset of regressors (Rasmussen and Williams, 2006, section 8.3.1).

With likenesses K of samples to centres and C among the centres, the weights solve (KᵀWK + noise C) α = KᵀWy.
That is the exact process when every sample is a centre, and takes time linear in the samples when not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Self

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular

from spssx._arrays import Bits, Floats
from spssx._workers import Workers
from spssx.fitting._process._likeness import Kernel, KernelSum, unpacked
from spssx.fitting._process._relevance import learn_relevance

_BATCH, _AT_ONCE = 1024, 4
_NUGGET = 0.01  # added to C's diagonal: keeps the weights small enough for single precision


@dataclass(frozen=True, eq=False)
class Process:
    """All that depends on the samples' contexts and weights, so that any targets are quick to fit."""

    answers: Bits
    weight: Floats
    kernel: Kernel
    factor: Floats  # the lower Cholesky factor of KᵀWK + noise C
    workers: Workers

    @classmethod
    def learn(cls, answers: Bits, targets: Floats, weight: Floats, centres: int, workers: Workers) -> Self:
        """The targets choose the kernel, each column by its variance. The weights are positive."""
        weight = weight / weight.mean()
        centred = targets - np.average(targets, axis=0, weights=weight).astype(np.float32)
        found = learn_relevance(answers, centred / max(centred.std(), 1e-9), weight)
        order = np.argsort(np.random.default_rng(0).exponential(size=len(weight)) / weight, kind="stable")
        asked = unpacked(answers[order[: 4 * centres]], found.questions)
        distinct = np.sort(np.unique(np.packbits(asked, axis=1), axis=0, return_index=True)[1])[:centres]
        kernel = Kernel(found.questions, found.relevance, asked[distinct])
        normal = kernel.likeness(answers[order[distinct]]).astype(np.float64)
        normal[np.diag_indices_from(normal)] += _NUGGET
        normal *= found.noise

        def gram(rows: slice) -> Floats:
            weighted = kernel.likeness(answers[rows]) * np.sqrt(weight[rows, None], dtype=np.float64)
            return weighted.T @ weighted

        # A few batches at a time, since each result is as large as the matrix.
        batches = list(_batches(len(answers)))
        for first in range(0, len(batches), _AT_ONCE):
            for part in workers.map(gram, batches[first : first + _AT_ONCE]):
                normal += part
        return cls(answers, weight, kernel, cholesky(normal.T, lower=True, overwrite_a=True), workers)

    def fit(self, targets: Floats, step: Floats) -> KernelSum:
        """Rounds the weights to bytes as it solves for them, so that each makes up for the errors so far.

        For each centre, that adds `step`² / 12 of an output's variance to its summed squared error.
        """
        mean, projected = self._projected(targets)
        spread = np.sqrt(np.average((targets - mean) ** 2, axis=0, weights=self.weight))
        unit = (np.maximum(spread, 1e-9) * step).astype(np.float32)
        wanted = solve_triangular(self.factor, projected / unit, lower=True)
        weights, scale, code = (
            np.zeros_like(wanted),
            np.empty(len(wanted), np.float32),
            np.empty(wanted.shape, np.int8),
        )
        for centre in reversed(range(len(wanted))):
            own, later = self.factor[centre, centre], self.factor[centre + 1 :, centre]
            exact = (wanted[centre] - later @ weights[centre + 1 :]) / own
            scale[centre] = max(1 / own, np.abs(exact).max() / 127)
            code[centre] = np.rint(exact / scale[centre])
            weights[centre] = scale[centre] * code[centre]
        return KernelSum(self.kernel, scale, code, mean, unit)

    def held_out(self, targets: Floats) -> Floats:
        """What each sample would be predicted as, had it been left out."""
        mean, projected = self._projected(targets)
        weights = cho_solve((self.factor, True), projected, check_finite=False).astype(np.float32)
        fitted = self.workers.map(lambda rows: self._likeness(rows) @ weights, _batches(len(targets)))
        return targets - (targets - mean - np.concatenate(list(fitted))) / (1 - self._leverage[:, None])

    @cached_property
    def _leverage(self) -> Floats:
        def of_batch(rows: slice) -> Floats:
            whitened = solve_triangular(self.factor, self._likeness(rows).T, lower=True, check_finite=False)
            return self.weight[rows] * np.einsum("cn,cn->n", whitened, whitened)

        return np.concatenate(list(self.workers.map(of_batch, _batches(len(self.answers)))), dtype=np.float32)

    def _projected(self, targets: Floats) -> tuple[Floats, Floats]:
        """The targets' mean, and KᵀWy about it."""
        mean = np.average(targets, axis=0, weights=self.weight).astype(np.float32)

        def of_batch(rows: slice) -> Floats:
            return self._likeness(rows).T @ (
                (targets[rows] - mean) * self.weight[rows, None].astype(np.float64)
            )

        return mean, reduce(np.add, self.workers.map(of_batch, _batches(len(targets))))

    def _likeness(self, rows: slice) -> Floats:
        return self.kernel.likeness(self.answers[rows])


def _batches(samples: int) -> Iterator[slice]:
    return (slice(first, first + _BATCH) for first in range(0, samples, _BATCH))
