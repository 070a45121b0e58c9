"""The hard decision tree as an estimator on plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from spssx._arrays import Bits, Floats, Ints
from spssx._options import option
from spssx.regions._hard_growth import grow_tree
from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool
from spssx.regions._regressor import TreeRegressor, packed

_MOST_THRESHOLDS = 255  # of one column
_SHOWN_DIMENSIONS = 4
_LEAST_NOISE = 1e-10  # as a share of an output's variance: about what single precision leaves


@dataclass(kw_only=True, eq=False)
class HardTreeRegressor(TreeRegressor[HardTree]):
    """A regression tree of yes-or-no questions: the baseline of `SoftTreeRegressor`, with the same methods.

    columns: with "factors", each column of x is a number; NaN means undefined. With "answers", each lies
        from 0 to 1. Either way a column is asked whether it exceeds a threshold, of which there is one
        between any two neighbouring values, or 255 spread over more. NaN answers no.
    max_leaves, mdl_factor: growth stops at this size, or when no split raises the log-likelihood by
        mdl_factor / 2 * outputs * log(total weight). All leaves share one variance for each output.
    min_count: the least sum of weights in a leaf.

    >>> x = np.arange(20.0)[:, None]
    >>> HardTreeRegressor().fit(x, x[:, 0] > 6).predict([[2], [15]]).round(6).tolist()
    [0.0, 1.0]
    """

    columns: Literal["factors", "answers"] = "factors"
    max_leaves: int = option(256, 1)
    mdl_factor: float = option(1.0, 0)
    min_count: float = option(1.0, 0)

    def fit(self, x: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None) -> Self:
        """x is (samples, columns), y is (samples,) or (samples, outputs), and weights is (samples,)."""
        x, targets, shape = self._training_set(x, y, weights)
        thresholds = [_thresholds(column) for column in x[targets.count[:, 0] > 0].T]
        column = np.repeat(np.arange(len(thresholds)), [len(each) for each in thresholds]).astype(np.int64)
        threshold = np.concatenate([[], *thresholds])
        answers = _answers(x, column, threshold)
        tree = self._grow(answers, targets)
        leaf, weight = tree.leaf_of(answers), targets.count[:, 0]
        sums = np.zeros((tree.leaves, targets.mean.shape[1]))
        np.add.at(sums, leaf, targets.count * targets.mean)
        self._means = sums / np.bincount(leaf, weight, tree.leaves)[:, None]
        self._column, self._threshold = column[tree.question], threshold[tree.question]
        self._tree = HardTree(np.arange(len(tree.question), dtype=np.int32), tree.no, tree.yes)
        self._width, self._output_shape = x.shape[1], shape
        return self

    def predict(self, x: ArrayLike) -> Floats:
        """Shaped like the y of `fit`."""
        leaf = self._leaf_of(x)
        return self._means[leaf].reshape(-1, *self._output_shape)

    def memberships(self, x: ArrayLike) -> Floats:
        """(samples, leaves), with a single 1 in each row."""
        return (self._leaf_of(x)[:, None] == np.arange(self.leaves)).astype(np.float64)

    def describe(self, names: Sequence[str] | None = None) -> str:
        """The tree as indented text, with `names` for the columns."""
        tree, names = self._fitted, self._names(names)
        lines, waiting = [], [(0 if len(tree.question) else ~0, "", "")]
        while waiting:
            node, head, indent = waiting.pop()
            if node < 0:
                mean = self._means[~node]
                shown = [f"{value:.4g}" for value in mean[:_SHOWN_DIMENSIONS]]
                lines.append(head + " ".join(shown + ["..."] * (len(mean) > _SHOWN_DIMENSIONS)))
                continue
            name, threshold = names[self._column[node]], self._threshold[node]
            lines.append(head + (f"{name} > {threshold:.4g}?" if threshold > -np.inf else f"{name} defined?"))
            waiting.append((tree.no[node], indent + "`- no: ", indent + "   "))
            waiting.append((tree.yes[node], indent + "|- yes: ", indent + "|  "))
        return "\n".join(lines)

    def _leaf_of(self, x: ArrayLike) -> Ints:
        tree = self._fitted
        return tree.leaf_of(_answers(self._like_training(x), self._column, self._threshold))

    def _grow(self, answers: Bits, targets: Moments) -> HardTree:
        """The shared variance is what the tree leaves unexplained, so the two are found in turn."""
        overall = targets.total()
        spread = np.sqrt(np.where(overall.variance > 0, overall.variance, 1))
        scaled = Moments(targets.count, (targets.mean - overall.mean) / spread, targets.variance)
        noise, leaves = np.ones(len(spread)), 0
        while True:
            tree = grow_tree(
                answers,
                scaled,
                noise,
                tied=True,
                mdl_factor=self.mdl_factor,
                min_occupancy=max(self.min_count, 1e-6),
                max_leaves=self.max_leaves,
            )
            if tree.leaves <= leaves:
                return tree
            pooled, leaves = pool(scaled, tree.leaf_of(answers), tree.leaves), tree.leaves
            noise = np.maximum(np.average(pooled.variance, 0, pooled.count[:, 0]), _LEAST_NOISE)


def _thresholds(column: Floats) -> Floats:
    undefined = np.isnan(column)
    values = np.unique(column[~undefined])
    between = values[:-1] / 2 + values[1:] / 2
    if len(between) > _MOST_THRESHOLDS:
        between = between[np.linspace(0, len(between) - 1, _MOST_THRESHOLDS).round().astype(int)]
    return np.append(-np.inf, between) if undefined.any() else between


def _answers(x: Floats, column: Ints, threshold: Floats) -> Bits:
    """A word at a time, as all questions of all samples could be far larger than x."""
    runs = (slice(first, first + 64) for first in range(0, len(column) + 1, 64))
    return np.stack([packed(x[:, column[run]] > threshold[run])[:, 0] for run in runs], axis=1)
