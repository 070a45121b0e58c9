"""The soft decision tree as an estimator on plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from spssx._arrays import Bits, Bools, Floats
from spssx._options import option
from spssx.regions._regressor import TreeRegressor, packed
from spssx.regions._soft_growth import Askable, SoftRules, grow_soft_tree
from spssx.regions._soft_means import leaf_means
from spssx.regions._soft_text import tree_text
from spssx.regions._soft_tree import SoftTree


@dataclass(kw_only=True, eq=False)
class SoftTreeRegressor(TreeRegressor[SoftTree]):
    """A regression tree whose questions have graded answers (Khorram, Sameti and King, 2015).

    The prediction is the sum over leaves of membership(x) times the leaf's mean.

    columns: with "factors", each column of x is a number of which 25 soft questions are asked; NaN
        means undefined. With "answers", each column is itself one question, answered from 0 to 1.
        Either way a column of 0 and 1 alone is one hard question.
    max_leaves, mdl_factor: growth stops at this size, or when no split raises the log-likelihood by
        mdl_factor / 2 * outputs * log(total weight).
    min_count: the least sum of weight times membership in a leaf.
    shrinkage: a ridge, in units of weight, that draws sibling leaves together.
    overlap: a node that has been split may be split again. Each split counts once towards max_leaves.

    >>> x = np.linspace(0, 1, 50)[:, None]
    >>> SoftTreeRegressor().fit(x, 3 * x[:, 0] ** 2).predict([[0.5]]).round(6)
    array([0.75])
    """

    columns: Literal["factors", "answers"] = "factors"
    max_leaves: int = option(256, 1)
    mdl_factor: float = option(1.0, 0)
    min_count: float = option(1.0, 0)
    shrinkage: float = option(0.0, 0)
    overlap: bool = False

    def fit(self, x: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None) -> Self:
        """x is (samples, columns), y is (samples,) or (samples, outputs), and weights is (samples,)."""
        x, moments, shape = self._training_set(x, y, weights)
        binary = np.all((x == 0) | (x == 1), axis=0)
        graded = np.full((~binary).sum(), self.columns == "answers")
        samples = Askable(packed(x[:, binary] == 1), int(binary.sum()), x[:, ~binary], graded)
        rules = SoftRules(self.mdl_factor, self.max_leaves - 1, self.min_count, self.shrinkage, self.overlap)
        tree = grow_soft_tree(samples, moments, rules)
        self._means = leaf_means(tree, samples, moments, self.shrinkage)
        self._tree = _on_columns(tree, binary)
        self._width, self._output_shape = x.shape[1], shape
        return self

    def predict(self, x: ArrayLike) -> Floats:
        """Shaped like the y of `fit`. A value beyond a column's range in training counts as that end."""
        return self._fitted.blend(*self._asked(x), self._means).reshape(-1, *self._output_shape)

    def memberships(self, x: ArrayLike) -> Floats:
        """(samples, leaves). Each row sums to 1 unless `overlap` is set."""
        return self._fitted.memberships(*self._asked(x))

    def describe(self, names: Sequence[str] | None = None) -> str:
        """The tree as indented text, with `names` for the columns."""
        return tree_text(self._fitted, self._means, self._names(names))

    def _asked(self, x: ArrayLike) -> tuple[Bits, Floats]:
        x = self._like_training(x)
        return np.empty((len(x), 0), np.uint64), x


def _on_columns(tree: SoftTree, binary: Bools) -> SoftTree:
    """The same tree asking the columns of x directly: a hard question is shape 0 from 0 to 1."""
    hard = tree.factor < 0
    column = np.empty_like(tree.factor)
    column[hard] = np.flatnonzero(binary)[tree.question[hard]]
    column[~hard] = np.flatnonzero(~binary)[tree.factor[~hard]]
    return replace(tree, factor=column, question=np.where(hard, 0, tree.question))
