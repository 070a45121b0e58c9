"""The chain as an estimator on plain arrays."""

from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx._options import parse_options
from spssx._workers import Workers
from spssx.models._chain._field import Field, Runs
from spssx.models._chain._fit import fit_field, reader_of
from spssx.models._chain._options import FitOptions
from spssx.regions._memberships import Memberships

_LONGEST_SPAN = 16


class GaussianChain:
    """A Gaussian conditional random field over sequences, with an independent chain for each dimension.

    p(x | f) ∝ Π_t exp(-½ oₜᵀ Hₜ oₜ + bₜᵀ oₜ), where oₜ holds x[t] and the `span` - 1 values before it, and
    (Hₜ, bₜ) = Σ_i f[t, i] (Hᵢ, bᵢ) (Khorram, Bahmaninezhad and Sameti). One more region holds every
    position, so that the precision is positive definite for any weights f ≥ 0.

    `weights` is f, (positions, regions), and `values` is x, (positions, dimensions). `offsets` cuts the
    positions into sequences, as in [0, 310, 744]. `prior` and `precision_prior` hold each region's target
    and block near those of all regions, with the weight of that many positions. Training stops after
    `passes`, or when a step promises less than `tolerance` of log-likelihood a position.

    >>> weights = np.tile(np.eye(2), (50, 1))
    >>> values = weights @ [[1.0], [3.0]] + np.random.default_rng(0).normal(0, 0.1, (100, 1))
    >>> GaussianChain(span=2).fit(weights, values).predict(weights[:4]).round().ravel().tolist()
    [1.0, 3.0, 1.0, 3.0]
    """

    def __init__(
        self,
        *,
        span: int = 2,
        prior: float = 1.0,
        precision_prior: float = 10.0,
        optimiser: Literal["lbfgs", "stochastic"] = "lbfgs",
        passes: int = 500,
        tolerance: float = 1e-8,
    ) -> None:
        if not isinstance(span, int | np.integer) or not 1 <= span <= _LONGEST_SPAN:
            raise ValueError(f"span is {span!r}; it must be a whole number from 1 to {_LONGEST_SPAN}")
        given = dict(
            prior=prior,
            precision_prior=precision_prior,
            optimiser=optimiser,
            passes=passes,
            tolerance=tolerance,
        )
        try:
            plain = {name: np.asarray(value).tolist() for name, value in given.items()}
            self._options = parse_options(FitOptions, plain, "GaussianChain:")
        except InputError as error:
            raise ValueError(str(error)) from None
        self._span = int(span)
        self._field: Field | None = None

    def fit(self, weights: ArrayLike, values: ArrayLike, *, offsets: ArrayLike | None = None) -> Self:
        table, x = _table(weights, "weights"), _table(values, "values")
        if len(x) != len(table) or x.size == 0:
            raise ValueError(
                f"values has shape {x.shape}, but needs a column and the {len(table)} rows of weights"
            )
        regions = table.shape[1] + 1
        parent = np.r_[np.full(regions, regions), -1]
        runs, centre = _runs(table, offsets), x.mean(axis=0)
        self._field = fit_field(
            runs, reader_of(x), centre, parent, regions, self._span, self._options, Workers(1)
        )
        return self

    def predict(self, weights: ArrayLike, *, offsets: ArrayLike | None = None) -> Floats:
        """The mean, which is also the most likely sequence: (positions, dimensions)."""
        field, runs = self._given(weights, offsets)
        return field.marginals(runs)[0]

    def variance(self, weights: ArrayLike, *, offsets: ArrayLike | None = None) -> Floats:
        """The marginal variances, (positions, dimensions)."""
        field, runs = self._given(weights, offsets)
        return field.marginals(runs)[1]

    def log_likelihood(
        self, weights: ArrayLike, values: ArrayLike, *, offsets: ArrayLike | None = None
    ) -> Floats:
        """The exact log p(values | weights) of each sequence."""
        field, runs = self._given(weights, offsets)
        x, shape = _table(values, "values"), (len(runs.memberships), len(field.centre))
        if x.shape != shape:
            raise ValueError(f"values has shape {x.shape}, but must have shape {shape}")
        return field.log_likelihood(runs, x).sum(axis=1)

    def _given(self, weights: ArrayLike, offsets: ArrayLike | None) -> tuple[Field, Runs]:
        if self._field is None:
            raise ValueError("the chain has no parameters yet; call fit first")
        table, regions = _table(weights, "weights"), len(self._field.potentials) - 1
        if table.shape[1] != regions:
            raise ValueError(f"weights has {table.shape[1]} columns, but the chain was fitted on {regions}")
        return self._field, _runs(table, offsets)


def _table(array: ArrayLike, name: str) -> Floats:
    table = np.asarray(array, np.float64)
    if table.ndim != 2:
        raise ValueError(f"{name} has shape {table.shape}, but must have two axes, with one row a position")
    _refuse(~np.isfinite(table), table, name, "finite")
    return table


def _refuse(bad: ArrayLike, table: Floats, name: str, must_be: str) -> None:
    for row, column in np.argwhere(bad)[:1]:
        raise ValueError(f"{name}[{row}, {column}] is {table[row, column]}, but must be {must_be}")


def _runs(weights: Floats, offsets: ArrayLike | None) -> Runs:
    _refuse((weights < 0) | (weights > 1e6), weights, "weights", "from 0 to 1e6")
    cuts = np.asarray([0, len(weights)] if offsets is None else offsets)
    whole = cuts.ndim == 1 and cuts.dtype.kind in "iu" and len(cuts) > 1
    if not whole or cuts[0] != 0 or cuts[-1] != len(weights) or np.any(cuts[1:] < cuts[:-1]):
        raise ValueError(f"offsets must be whole numbers that rise from 0 to {len(weights)}")
    return Runs.of(Memberships.of_table(np.c_[weights, np.ones(len(weights))]), None, cuts.astype(np.int64))
