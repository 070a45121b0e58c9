"""Chooses overlapping regions from the data, for any set of questions."""

from dataclasses import dataclass, replace

import numpy as np

from spssx._arrays import Bits
from spssx._progress import parts
from spssx.regions._hard_growth import grow_tree
from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool
from spssx.regions._soft_growth import Askable, SoftRules, grow_soft_tree
from spssx.regions._soft_tree import SoftTree
from spssx.voice._contexts import Contexts

_LEAST_SAMPLES = 4  # in a leaf, at the mean count of a sample
_MDL_FACTOR = 0.3  # lenient, since a prior holds the leaves and their number is capped


@dataclass(frozen=True)
class Growth:
    """Least-squares trees on `moments` of shape (samples, dimensions), each scaled by its variance."""

    leaves: int
    question_share: float

    def hard(self, answers: Bits, moments: Moments, seed: tuple[int, ...]) -> HardTree:
        allowed = np.random.default_rng(seed).random(64 * answers.shape[1]) < self.question_share
        whole = moments.total()
        return grow_tree(
            answers & np.packbits(allowed, bitorder="little").view("<u8"),
            moments,
            whole.variance + (1e-6 * whole.mean) ** 2 + 1e-30,
            tied=True,
            mdl_factor=_MDL_FACTOR,
            min_occupancy=_least_count(moments),
            max_leaves=self.leaves,
        )

    def soft(self, contexts: Contexts, moments: Moments) -> SoftTree:
        askable = Askable(contexts.answers, contexts.question_count, contexts.numbers)
        rules = SoftRules(_MDL_FACTOR, self.leaves - 1, _least_count(moments))
        return grow_soft_tree(askable, moments, rules)

    def boosted(self, answers: Bits, moments: Moments, count: int, rate: float, seed: int) -> list[HardTree]:
        """Each tree takes `rate` of what it explains away from the next, which then cuts elsewhere."""
        trees = []
        for index in parts(range(count)):
            trees.append(self.hard(answers, moments, (seed, index)))
            leaf = trees[-1].leaf_of(answers)
            moments = replace(
                moments, mean=moments.mean - rate * pool(moments, leaf, trees[-1].leaves).mean[leaf]
            )
        return trees


def _least_count(moments: Moments) -> float:
    return _LEAST_SAMPLES * float(moments.count.mean())
