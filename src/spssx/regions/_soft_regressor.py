"""The soft decision tree as an estimator on plain arrays."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from spssx._arrays import Bits, Bools, Floats
from spssx._errors import InputError
from spssx._options import option, parse_options
from spssx.regions._moments import Moments
from spssx.regions._soft_growth import Askable, SoftRules, grow_soft_tree
from spssx.regions._soft_means import leaf_means
from spssx.regions._soft_text import tree_text
from spssx.regions._soft_tree import SoftTree


@dataclass(kw_only=True, eq=False)
class SoftTreeRegressor:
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
        self._check_options()
        x, y = self._checked(x), np.asarray(y, np.float64)
        count = np.ones(len(x)) if weights is None else np.asarray(weights, np.float64)
        if y.ndim not in (1, 2) or len(y) != len(x) or y.size == 0:
            raise ValueError(f"y has shape {y.shape}, but must have a row for each of x's {len(x)}, and some")
        if count.shape != (len(x),):
            raise ValueError(f"weights has shape {count.shape}, but must have shape ({len(x)},)")
        _require(np.isfinite(y), y, "y", "finite")
        _require(np.isfinite(count) & (count >= 0), count, "weights", "finite and not negative")
        if not count.any():
            raise ValueError("weights are all 0")

        binary = np.all((x == 0) | (x == 1), axis=0)
        graded = np.full((~binary).sum(), self.columns == "answers")
        samples = Askable(_packed(x[:, binary] == 1), int(binary.sum()), x[:, ~binary], graded)
        mean = y.reshape(len(y), -1)
        moments = Moments(count[:, None], mean, np.zeros_like(mean))
        rules = SoftRules(self.mdl_factor, self.max_leaves - 1, self.min_count, self.shrinkage, self.overlap)
        tree = grow_soft_tree(samples, moments, rules)
        self._means = leaf_means(tree, samples, moments, self.shrinkage)
        self._tree = _on_columns(tree, binary)
        self._width, self._output_shape = x.shape[1], y.shape[1:]
        return self

    def predict(self, x: ArrayLike) -> Floats:
        """Shaped like the y of `fit`. A value beyond a column's range in training counts as that end."""
        return self._fitted.blend(*self._asked(x), self._means).reshape(-1, *self._output_shape)

    def memberships(self, x: ArrayLike) -> Floats:
        """(samples, leaves). Each row sums to 1 unless `overlap` is set."""
        return self._fitted.memberships(*self._asked(x))

    @property
    def leaves(self) -> int:
        return self._fitted.leaves

    def describe(self, names: Sequence[str] | None = None) -> str:
        """The tree as indented text, with `names` for the columns."""
        tree = self._fitted
        names = [f"x[{column}]" for column in range(self._width)] if names is None else names
        if len(names) != self._width:
            raise ValueError(f"there are {len(names)} names for {self._width} columns")
        return tree_text(tree, self._means, names)

    @property
    def _fitted(self) -> SoftTree:
        if not hasattr(self, "_tree"):
            raise ValueError("the tree has not been fitted; call fit first")
        return self._tree

    def _check_options(self) -> None:
        plain = {k: v.item() if isinstance(v, np.generic) else v for k, v in asdict(self).items()}
        try:
            parse_options(SoftTreeRegressor, plain, "SoftTreeRegressor:")
        except InputError as error:
            raise ValueError(str(error)) from None

    def _checked(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, np.float64)
        if x.ndim != 2:
            raise ValueError(f"x has shape {x.shape}, but must have shape (samples, columns)")
        if self.columns == "answers":
            _require((x >= 0) & (x <= 1), x, "x", "from 0 to 1")
        _require(~np.isinf(x), x, "x", "finite, or NaN if undefined")
        return x

    def _asked(self, x: ArrayLike) -> tuple[Bits, Floats]:
        x = self._checked(x)
        if x.shape[1] != self._width:
            raise ValueError(f"x has {x.shape[1]} columns, but the tree was fitted to {self._width}")
        return np.empty((len(x), 0), np.uint64), x


def _require(allowed: Bools, values: Floats, name: str, must_be: str) -> None:
    if not allowed.all():
        index = np.argwhere(~allowed)[0].tolist()
        raise ValueError(f"{name}{index} is {values[tuple(index)]}, but must be {must_be}")


def _packed(answers: Bools) -> Bits:
    padded = np.ascontiguousarray(np.pad(answers, ((0, 0), (0, 64 - answers.shape[1] % 64))))
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


def _on_columns(tree: SoftTree, binary: Bools) -> SoftTree:
    """The same tree asking the columns of x directly: a hard question is shape 0 from 0 to 1."""
    hard = tree.factor < 0
    column = np.empty_like(tree.factor)
    column[hard] = np.flatnonzero(binary)[tree.question[hard]]
    column[~hard] = np.flatnonzero(~binary)[tree.factor[~hard]]
    return replace(tree, factor=column, question=np.where(hard, 0, tree.question))
