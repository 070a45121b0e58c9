"""Gaussian-process regression on a subset of regressors (Rasmussen and Williams, 2006, section 8.3.1).

With likenesses K of samples to centres and C among the centres, the weights solve (KᵀWK + noise C) α = KᵀWy.
That is the exact process when every sample is a centre, and takes time linear in the samples when not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np

from spssx._arrays import Bits, Floats
from spssx._progress import track
from spssx._workers import Workers
from spssx.fitting._process._factor import Factor
from spssx.fitting._process._likeness import Kernel, KernelSum, unpacked
from spssx.fitting._process._relevance import learn_relevance

_BATCH, _AT_ONCE, _ROUNDED_AT_ONCE = 1024, 4, 64
_NUGGET = 0.01  # added to C's diagonal: keeps the weights small enough for single precision


@dataclass(frozen=True, eq=False)
class Process:
    """All that depends on the samples' contexts and weights, so that any targets are quick to fit."""

    answers: Bits
    weight: Floats
    kernel: Kernel
    factor: Factor  # of KᵀWK + noise C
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
        firsts = range(0, len(batches), _AT_ONCE)
        for first in track(firsts, "Comparing contexts (with the centres)", len(firsts)):
            for part in workers.map(gram, batches[first : first + _AT_ONCE]):
                normal += part
        return cls(answers, weight, kernel, Factor(normal), workers)

    def fit(self, targets: Floats, step: Floats) -> KernelSum:
        """Rounds the weights to bytes as it solves for them, so that each makes up for the errors so far.

        For each centre, that adds `step`² / 12 of an output's variance to its summed squared error.
        """
        mean, projected = self._projected(targets)
        spread = np.sqrt(np.average((targets - mean) ** 2, axis=0, weights=self.weight))
        unit = (np.maximum(spread, 1e-9) * step).astype(np.float32)
        wanted, lower = self.factor.whitened(projected / unit), self.factor.lower
        weights, scale, code = (
            np.zeros_like(wanted),
            np.empty(len(wanted), np.float32),
            np.empty(wanted.shape, np.int8),
        )
        for end in range(len(wanted), 0, -_ROUNDED_AT_ONCE):
            start = max(end - _ROUNDED_AT_ONCE, 0)
            wanted[start:end] -= lower[end:, start:end].T @ weights[end:]
            for centre in reversed(range(start, end)):
                own, later = lower[centre, centre], slice(centre + 1, end)
                exact = (wanted[centre] - lower[later, centre] @ weights[later]) / own
                scale[centre] = max(1 / own, np.abs(exact).max() / 127)
                code[centre] = np.rint(exact / scale[centre])
                weights[centre] = scale[centre] * code[centre]
        return KernelSum(self.kernel, scale, code, mean, unit)

    def held_out(self, targets: Floats, leverage: Floats) -> Floats:
        """What each sample would be predicted as, had it been left out."""
        mean, projected = self._projected(targets)
        weights = self.factor.solved(projected).astype(np.float32)
        fitted = self.workers.map(lambda rows: self._likeness(rows) @ weights, _batches(len(targets)))
        return targets - (targets - mean - np.concatenate(list(fitted))) / (1 - leverage[:, None])

    def leverage(self) -> Floats:
        """The share of each sample's own target in its prediction."""

        def of_batch(rows: slice) -> Floats:
            whitened = self.factor.whitened(self._likeness(rows).T)
            return self.weight[rows] * np.einsum("cn,cn->n", whitened, whitened)

        parts = self.workers.map(of_batch, _batches(len(self.answers)), "Comparing contexts (without each)")
        return np.concatenate(list(parts), dtype=np.float32)

    def _projected(self, targets: Floats) -> tuple[Floats, Floats]:
        """The targets' mean, and KᵀWy about it."""
        mean = np.average(targets, axis=0, weights=self.weight).astype(np.float32)

        def of_batch(rows: slice) -> Floats:
            return self._likeness(rows).T @ (
                (targets[rows] - mean) * self.weight[rows, None].astype(np.float64)
            )

        parts = self.workers.map(of_batch, _batches(len(targets)), "Comparing contexts (with the targets)")
        return mean, reduce(np.add, parts)

    def _likeness(self, rows: slice) -> Floats:
        return self.kernel.likeness(self.answers[rows])


def _batches(samples: int) -> Iterator[slice]:
    return (slice(first, first + _BATCH) for first in range(0, samples, _BATCH))
