"""The chain's likelihood with its gradient, beside the same on scipy's band routines."""

from itertools import pairwise

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.linalg.lapack import dtbtrs
from scipy.sparse import csr_array

from bench.speed._timing import Row, best_seconds
from spssx._arrays import Floats
from spssx._core import chain
from spssx.models._chain._field import Runs
from spssx.regions._memberships import Memberships

STATES, REGIONS, LANES = 175, 200, 16  # a sentence's states; the lanes that training takes at once


def _problem(sentences: int) -> tuple[Floats, Runs, Floats]:
    rng = np.random.default_rng(0)
    roots = rng.normal(size=(REGIONS, LANES, 2, 2))
    blocks = (roots @ roots.swapaxes(2, 3) + np.eye(2)).transpose(0, 2, 3, 1)
    potentials = np.concatenate([blocks, rng.normal(size=(REGIONS, 1, 2, LANES))], axis=1)
    count = sentences * STATES
    members = Memberships.of_entries(count, np.arange(count), rng.integers(0, REGIONS, count), np.ones(count))
    runs = Runs.of(members, rng.integers(1, 7, count), np.arange(sentences + 1) * STATES)
    return potentials, runs, rng.normal(size=(runs.run_starts[-1], LANES))


def _with_scipy(potentials: Floats, runs: Runs, x: Floats) -> tuple[Floats, Floats]:
    """A sentence's dimensions lie end to end as one tridiagonal system, so LAPACK does all the recursions."""
    region = np.repeat(runs.memberships.regions, runs.lengths)
    likelihood, by_frame = [], np.empty((len(x), 3, 2, LANES))
    for first, end in pairwise(runs.run_starts[runs.sequence_starts]):
        local, values = potentials[region[first:end]].transpose(1, 2, 3, 0), x[first:end].T
        band, linear = np.zeros((2, *values.shape)), local[2, 0].copy()
        band[0], band[1, :, :-1] = local[0, 0], local[0, 1, :, 1:]
        band[0, :, :-1] += local[1, 1, :, 1:]
        band[0, :, 0] += local[1, 1, :, 0] + 2 * local[0, 1, :, 0]
        linear[:, :-1] += local[2, 1, :, 1:]
        linear[:, 0] += local[2, 1, :, 0]

        factor = cholesky_banded(band.reshape(2, -1), lower=True, check_finite=False)
        mean = cho_solve_banded((factor, True), linear.ravel(), check_finite=False).reshape(values.shape)
        residual = values - mean
        whitened = factor[0] * residual.ravel() + factor[1] * np.roll(residual, -1).ravel()
        terms = np.log(factor[0]) - 0.5 * whitened**2 - 0.5 * np.log(2 * np.pi)
        likelihood.append(terms.reshape(values.shape).sum(axis=1))

        # Takahashi's recursion for the diagonal of the inverse is itself a bidiagonal solve.
        ratio = factor[1] / factor[0]
        diagonal = dtbtrs(np.stack([np.ones_like(ratio), -(ratio**2)]), factor[0] ** -2, "L", "T", "U")[0]
        beside = (-np.roll(ratio, 1) * diagonal).reshape(values.shape)
        own = 0.5 * (diagonal.reshape(values.shape) + mean**2 - values**2)
        cross = 0.5 * (beside + mean * np.roll(mean, 1, axis=1) - values * np.roll(values, 1, axis=1))
        cross[:, 0] = own[:, 0]
        before = np.maximum(np.arange(end - first) - 1, 0)
        out = by_frame[first:end].transpose(1, 2, 3, 0)
        out[0, 0], out[0, 1], out[1, 0], out[1, 1] = own, cross, cross, own[:, before]
        out[2, 0], out[2, 1] = residual, residual[:, before]
    table = csr_array((np.ones(len(x)), region, np.arange(len(x) + 1)), (len(x), REGIONS))
    return np.array(likelihood), (table.T @ by_frame.reshape(len(x), -1)).reshape(potentials.shape)


def measure() -> list[Row]:
    small, large = _problem(100), _problem(1000)
    for ours, theirs in zip(chain.likelihood(*small, True), _with_scipy(*small), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-8, atol=1e-8)
    seconds = best_seconds(lambda: chain.likelihood(*small, True), 10)
    peer = best_seconds(lambda: _with_scipy(*small))
    growth = best_seconds(lambda: chain.likelihood(*large, True)) / seconds
    return [
        Row("Chain likelihood and gradient, 100 sentences × 16 dimensions", seconds, "scipy", peer, target=5),
        Row("The same for 10 times the frames, in multiples of that", growth, target=12, unit="×"),
    ]
