"""What training maximises: the chain's exact likelihood times a prior over families of regions."""

from collections.abc import Iterable
from functools import reduce

import numpy as np
from scipy.linalg import toeplitz
from scipy.sparse import csr_array

from spssx._arrays import Floats, Ints
from spssx._core import chain
from spssx._progress import part, parts
from spssx.models._chain._blocks import Blocks
from spssx.models._chain._field import Piece, Runs
from spssx.models._chain._options import FitOptions
from spssx.models._chain._standardised import Standardised

_LEAST_NOISE = 1e-4  # so that a region of constants keeps a finite precision


class Posterior:
    """For standardised `x`. Each node of `parent` has parameters; the first `regions` nodes are regions.

    Where K regions overlap, each gives 1 / K of the potential and has K times the prior variance, so that
    the options mean the same whatever K is. The likelihood is its expectation under white noise added
    to `x`, which costs ½ noise × trace(H) a position.
    """

    def __init__(
        self, runs: Runs, x: Floats | Standardised, parent: Ints, regions: int, span: int, options: FitOptions
    ) -> None:
        self.runs, self._x, self._parent, self._regions = runs, x, parent, regions
        self._count = _total(self._table(p.runs).T @ p.runs.lengths.astype(np.float64) for p in runs.pieces)
        self._share = len(x) / self._count.sum()

        # The start: each region's mean of the J values, shrunk along its family.
        with part(0, 0.5):
            sums = _total(self._lagged_sums(piece, span) for piece in parts(runs.pieces))
        targets = self._shrink(np.full(sums.shape[1:], options.prior), sums)
        with part(0.5, 1):
            residuals = (self._residual(piece, targets[:, 0]) for piece in parts(runs.pieces))
            by_lag = _total(_lagged_products(residual, span) for residual in residuals)
        by_lag /= len(x)  # the same at every lag, which keeps the Toeplitz matrix positive semi-definite
        unexplained = by_lag[0] + _LEAST_NOISE
        self._noise = _LEAST_NOISE + options.noise * by_lag[0]
        by_lag[0] += self._noise
        self._blocks = Blocks.for_covariance(by_lag[toeplitz(np.arange(span))])
        self.start = self._blocks.parameters(targets)

        self._stiffness = np.full(self.start.shape[1:], float(options.precision_prior))
        # A dimension that contexts explain well needs less shrinkage than one that is mostly noise.
        self._stiffness[:span] = options.prior * np.sqrt(unexplained / np.maximum(1 - unexplained, 0.02))

    @property
    def positions(self) -> int:
        return len(self._x)

    def potentials(self, parameters: Floats) -> Floats:
        return self._share * self._blocks.potentials(parameters[: self._regions])

    def loss(self, parameters: Floats, sequences: tuple[int, int] | None = None) -> tuple[Floats, Floats]:
        """Each dimension's negative log posterior and its gradient, estimated from `sequences` if given."""
        pieces = self.runs.pieces if sequences is None else [self.runs.select(*sequences)]
        scale = 1 if sequences is None else self.runs.sequences / pieces[0].runs.sequences
        potentials = self.potentials(parameters)
        with part(0.1, 0.9):
            likelihood, by_potentials = reduce(
                _add_to, (self._likelihood(potentials, p) for p in parts(pieces))
            )

        pull = chain.family_pull(self._parent, self._share * self._stiffness.ravel(), self._flat(parameters))
        gradient = pull.reshape(parameters.shape)
        loss = 0.5 * np.einsum("npd,npd->d", gradient, parameters) - scale * likelihood
        by_potentials *= -scale
        noise = 0.5 * self._count[: self._regions, None] * self._noise
        for a in range(self._blocks.span):
            loss += np.einsum("rd,rd->d", noise, potentials[:, a, a])
            by_potentials[:, a, a] += noise
        gradient[: self._regions] += self._share * self._blocks.gradient(
            parameters[: self._regions], by_potentials
        )
        return loss, gradient

    def precondition(self, gradient: Floats) -> Floats:
        """Newton's step if each position were independent and its regions moved together."""
        return self._shrink(self._stiffness, gradient) / self._share

    def _shrink(self, stiffness: Floats, sums: Floats) -> Floats:
        return chain.family_solve(self._parent, stiffness.ravel(), self._count, self._flat(sums)).reshape(
            sums.shape
        )

    def _likelihood(self, potentials: Floats, piece: Piece) -> tuple[Floats, Floats]:
        x = self._x[piece.positions]
        kernel = chain.likelihood_single if x.dtype == np.float32 else chain.likelihood
        likelihood, by_potentials = kernel(potentials, piece.runs, x, True)
        return likelihood.sum(axis=0), by_potentials

    def _table(self, runs: Runs) -> csr_array:
        members = runs.memberships
        shape = len(members), len(self._parent)
        return csr_array((members.weights, members.regions, members.starts), shape)

    def _lagged_sums(self, piece: Piece, span: int) -> Floats:
        runs, x, table = piece.runs, self._x[piece.positions], self._table(piece.runs)
        cuts = runs.run_starts[runs.sequence_starts]
        first = np.repeat(cuts[:-1], np.diff(cuts))
        lagged = (x[np.maximum(np.arange(len(x)) - lag, first)] for lag in range(span))
        return np.stack([table.T @ np.add.reduceat(each, runs.run_starts[:-1]) for each in lagged], axis=1)

    def _residual(self, piece: Piece, means: Floats) -> Floats:
        x, table = self._x[piece.positions], self._table(piece.runs)
        expected = table @ means / table.sum(axis=1)[:, None]
        return x - np.repeat(expected.astype(x.dtype), piece.runs.lengths, axis=0)

    @staticmethod
    def _flat(values: Floats) -> Floats:
        return values.reshape(len(values), -1)


def _total(terms: Iterable[Floats]) -> Floats:
    return reduce(np.add, terms)


def _add_to(sums: tuple[Floats, Floats], more: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    return np.add(sums[0], more[0], out=sums[0]), np.add(sums[1], more[1], out=sums[1])


def _lagged_products(values: Floats, lags: int) -> Floats:
    pairs = ((values[lag:], values[: max(len(values) - lag, 0)]) for lag in range(lags))
    return np.array([np.einsum("td,td->d", *pair, dtype=np.float64) for pair in pairs])
