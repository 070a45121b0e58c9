"""What the hard and the soft tree estimators share: the checks on their options and arrays."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from spssx._arrays import Bits, Bools, Floats
from spssx._errors import InputError
from spssx._options import parse_options
from spssx.regions._moments import Moments


class _HasLeaves(Protocol):
    @property
    def leaves(self) -> int: ...


Tree = TypeVar("Tree", bound=_HasLeaves)


class TreeRegressor(Generic[Tree]):
    """A subclass is a dataclass of options, whose `fit` sets `_tree` and `_width`."""

    columns: str
    _tree: Tree
    _width: int

    @property
    def leaves(self) -> int:
        return self._fitted.leaves

    @property
    def _fitted(self) -> Tree:
        if not hasattr(self, "_tree"):
            raise ValueError("the tree has not been fitted; call fit first")
        return self._tree

    def _training_set(
        self, x: ArrayLike, y: ArrayLike, weights: ArrayLike | None
    ) -> tuple[Floats, Moments, tuple[int, ...]]:
        """x, each sample's weight and outputs as moments, and the shape of one row of y."""
        _check_options(self)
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
        mean = y.reshape(len(y), -1)
        return x, Moments(count[:, None], mean, np.zeros_like(mean)), y.shape[1:]

    def _checked(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, np.float64)
        if x.ndim != 2:
            raise ValueError(f"x has shape {x.shape}, but must have shape (samples, columns)")
        if self.columns == "answers":
            _require((x >= 0) & (x <= 1), x, "x", "from 0 to 1")
        _require(~np.isinf(x), x, "x", "finite, or NaN if undefined")
        return x

    def _like_training(self, x: ArrayLike) -> Floats:
        x = self._checked(x)
        if x.shape[1] != self._width:
            raise ValueError(f"x has {x.shape[1]} columns, but the tree was fitted to {self._width}")
        return x

    def _names(self, names: Sequence[str] | None) -> Sequence[str]:
        names = [f"x[{column}]" for column in range(self._width)] if names is None else names
        if len(names) != self._width:
            raise ValueError(f"there are {len(names)} names for {self._width} columns")
        return names


def packed(answers: Bools) -> Bits:
    padded = np.ascontiguousarray(np.pad(answers, ((0, 0), (0, 64 - answers.shape[1] % 64))))
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


def _check_options(estimator: Any) -> None:
    plain = {k: v.item() if isinstance(v, np.generic) else v for k, v in asdict(estimator).items()}
    try:
        parse_options(type(estimator), plain, f"{type(estimator).__name__}:")
    except InputError as error:
        raise ValueError(str(error)) from None


def _require(allowed: Bools, values: Floats, name: str, must_be: str) -> None:
    if not allowed.all():
        index = np.argwhere(~allowed)[0].tolist()
        raise ValueError(f"{name}{index} is {values[tuple(index)]}, but must be {must_be}")
