"""Grows a soft tree by Algorithm 1 of Khorram, Sameti and King (2015), to the MDL stop."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bits, Bools, Floats, offsets_of
from spssx._core import soft_tree
from spssx._progress import part, report_share
from spssx.regions._moments import Moments
from spssx.regions._soft_questions import SHAPES
from spssx.regions._soft_tree import SoftTree
from spssx.voice._contexts import Contexts

# Of the variance before any split. It keeps the likelihood of an exact fit finite.
_VARIANCE_FLOOR = 1e-10


@dataclass(frozen=True, eq=False)
class Askable:
    """The samples as the questions see them."""

    answers: Bits  # (samples, words)
    hard_questions: int
    numbers: Floats  # (samples, factors), NaN where undefined
    graded: Bools | None = None  # the factors that are answers in [0, 1] already, and so one question each


@dataclass(frozen=True, eq=False)
class SoftRules:
    mdl_factor: float
    max_splits: int
    min_count: float  # in each child, in the units of `Moments.count`
    ridge: float = 0  # in the same units
    overlap: bool = False
    variance: Floats | None = None  # a given diagonal covariance; None estimates it for every candidate


class SoftGrowth:
    """A tree while it grows. `moments` are those of one state: (samples, dimensions)."""

    def __init__(self, samples: Askable, moments: Moments, rules: SoftRules) -> None:
        seen = np.flatnonzero(moments.count.any(axis=1))
        rows = seen if len(seen) else np.arange(1)
        moments, numbers = moments[rows], samples.numbers[rows]
        graded = np.zeros(numbers.shape[1], bool) if samples.graded is None else samples.graded
        self._hard = samples.hard_questions
        self._low = np.where(graded, 0, np.nan_to_num(np.fmin.reduce(numbers, dtype=np.float64)))
        self._high = np.where(graded, 1, np.nan_to_num(np.fmax.reduce(numbers, dtype=np.float64)))
        self._splits: list[tuple[int, int]] = []

        levels = np.empty(numbers.shape, np.int32)
        tables: list[Floats] = [np.empty((0, SHAPES))]
        for factor, column in enumerate(numbers.T):
            values, levels[:, factor] = np.unique(column.astype(np.float64), return_inverse=True)
            tables.append(soft_tree.grades(values, self._low[factor], self._high[factor]))
            if graded[factor]:
                tables[-1][:, 1:] = 0
            report_share(0.5 * factor / len(graded))
        offsets = offsets_of([len(table) for table in tables[1:]])
        levels += offsets[:-1]

        whole = moments.total()
        # A split adds one mean a dimension, and nothing to the tied covariance.
        self._penalty = rules.mdl_factor * len(whole.mean) / 2 * np.log(max(whole.count[0], 1))
        floor = _VARIANCE_FLOOR * whole.variance + (1e-12 * whole.mean) ** 2 + 1e-100
        self._limit = min(rules.max_splits, len(rows) - 1)
        with part(0.5, 1):
            self.grower = soft_tree.Grower(
                samples.answers[rows],
                self._hard,
                levels,
                offsets,
                np.concatenate(tables),
                moments.count,
                moments.mean,
                moments.variance,
                floor if rules.variance is None else rules.variance,
                self._limit,
                rules.min_count,
                rules.ridge,
                rules.overlap,
                rules.variance is not None,
            )

    def advance(self) -> bool:
        """Makes the best of all splits, unless it is time to stop."""
        if len(self._splits) == self._limit:
            return False
        node, question, gain = self.grower.best()
        if gain <= max(self._penalty, 1e-9):
            return False
        with part(len(self._splits) / self._limit, (len(self._splits) + 1) / self._limit):
            self.grower.split(node, question)
        self._splits.append((node, question))
        return True

    def tree(self) -> SoftTree:
        parent, asked = np.array(self._splits, np.int32).reshape(-1, 2).T
        soft = asked >= self._hard
        factor = np.where(soft, (asked - self._hard) // SHAPES, -1)
        question = np.where(soft, (asked - self._hard) % SHAPES, asked)
        return SoftTree(
            parent.copy(), factor, question, np.r_[self._low, 0][factor], np.r_[self._high, 1][factor]
        )


def growing_bytes(contexts: Contexts, moments: Moments, leaves: int) -> int:
    """About the memory that a tree takes to grow.

    Beside its own tables of the questions, it has memberships, and a column for each split and count.
    """
    columns = 2 * len(contexts.factors) + leaves * (moments.count.shape[-1] + 1) + 4 * moments.mean.shape[-1]
    return contexts.answers.nbytes + 8 * len(contexts) * columns


def grow_soft_tree(samples: Askable, moments: Moments, rules: SoftRules) -> SoftTree:
    with part(0, 0.02):
        growth = SoftGrowth(samples, moments, rules)
    with part(0.02, 1):
        while growth.advance():
            pass
    return growth.tree()
