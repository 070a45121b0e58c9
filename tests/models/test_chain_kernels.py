from itertools import combinations, pairwise

import numpy as np
import pytest
from dense_chain import dense_system, log_potential, random_potentials
from engine_models import LEAF, by_number, numbered
from scipy.stats import multivariate_normal

from spssx._core import chain
from spssx.generation._windows import append_deltas
from spssx.models._chain._field import Field, Runs
from spssx.models._chain._options import FitOptions
from spssx.models._chain._posterior import Posterior
from spssx.regions._hard_tree import pack_trees
from spssx.regions._memberships import Memberships
from spssx.voice._model import Request, StreamModel

LANES = 5


def case(span):
    """Overlapping, graded regions; sequences of 0, 1, 2 and more positions."""
    rng = np.random.default_rng(span)
    weights = (rng.random((9, 4)) * (rng.random((9, 4)) < 0.6)).astype(np.float32)
    weights[:, 0] += 0.25
    lengths = np.array([1, 2, 3, 1, 2, 4, 1, 1, 2])
    runs = Runs.of(Memberships.of_table(weights), lengths, np.array([0, 1, 1, 2, 5, 9]))
    potentials = random_potentials(rng, 4, span, LANES)
    local = np.repeat(np.tensordot(weights, potentials, 1), lengths, axis=0)
    return rng, runs, potentials, local, rng.normal(size=(len(local), LANES))


@pytest.mark.parametrize("span", [1, 2, 3, 4])
def test_likelihood_mean_and_variance_equal_dense_algebra(span, both_paths):
    _, runs, potentials, local, x = case(span)
    field = Field(potentials, np.zeros(LANES))
    likelihood, (mean, variance) = field.log_likelihood(runs, x), field.marginals(runs)
    assert not likelihood[1].any()
    for index, (first, end) in enumerate(pairwise(runs.run_starts[runs.sequence_starts])):
        for d in range(LANES if end > first else 0):
            precision, linear = dense_system(local[first:end, ..., d])
            covariance = np.linalg.inv(precision)
            expected = multivariate_normal(covariance @ linear, covariance).logpdf(x[first:end, d])
            assert likelihood[index, d] == pytest.approx(expected, rel=1e-9)
            np.testing.assert_allclose(mean[first:end, d], covariance @ linear, atol=1e-10)
            np.testing.assert_allclose(variance[first:end, d], covariance.diagonal(), atol=1e-10)


@pytest.mark.parametrize("span", [1, 2, 3, 4])
def test_gradient_equals_finite_differences(span, both_paths):
    _, runs, potentials, _, x = case(span)
    gradient = chain.likelihood(potentials, runs, x, True)[1]
    for region, a, b in np.ndindex(potentials.shape[:3]):
        move = np.zeros_like(potentials)
        move[region, a, b] = 1e-6
        if a < span:
            move[region, b, a] = 1e-6
        up, down = (chain.likelihood(potentials + m, runs, x, False)[0].sum(axis=0) for m in (move, -move))
        np.testing.assert_allclose((gradient * move).sum(axis=(0, 1, 2)), (up - down) / 2, atol=1e-11)
    single = chain.likelihood_single(potentials, runs, x.astype(np.float32), True)[1]
    np.testing.assert_allclose(single, gradient, atol=1e-5)


@pytest.mark.parametrize("span", [1, 2, 4])
def test_gradient_of_the_posterior_equals_finite_differences(span):
    rng, runs, _, _, x = case(span)
    posterior = Posterior(runs, x, np.array([4, 4, 5, 5, 5, -1]), 4, span, FitOptions(2.0, 3.0, noise=0.4))
    point = posterior.start + 0.3 * rng.normal(size=posterior.start.shape)
    for sequences in None, (3, 5):
        move = 1e-6 * rng.normal(size=point.shape)
        up, down = (posterior.loss(point + m, sequences)[0] for m in (move, -move))
        slope = (posterior.loss(point, sequences)[1] * move).sum(axis=(0, 1))
        np.testing.assert_allclose(slope, (up - down) / 2, rtol=1e-5)


def test_family_prior_equals_dense_algebra(both_paths):
    rng = np.random.default_rng(0)
    parent, count = np.array([4, 4, 5, 6, 5, -1, -1]), np.array([3.0, 0, 1, 7, 0, 0, 2])
    difference = np.eye(7) - (parent[:, None] == np.arange(7))
    stiffness, b = rng.random(LANES) + 0.1, rng.normal(size=(7, LANES))
    np.testing.assert_allclose(
        chain.family_pull(parent, stiffness, b), difference.T @ difference @ b * stiffness
    )
    solved = chain.family_solve(parent, stiffness, count, b)
    np.testing.assert_allclose(count[:, None] * solved + difference.T @ difference @ solved * stiffness, b)


@pytest.mark.parametrize(("span", "length"), [(1, 6), (2, 1), (2, 2), (2, 9), (4, 9)])
def test_generation_solves_the_dense_system_through_the_windows(span, length, both_paths):
    local = random_potentials(np.random.default_rng(length), length, span, 3 * 2)
    potentials = np.concatenate([local[np.arange(16) % length], local[[0] * 4]])
    stored = {
        "model": "frame-gcrf",
        "options": {"span": span},
        "potentials": potentials,
        "centre": np.zeros(6),
    }
    model = StreamModel("spectrum", stored | pack_trees([by_number(4), *[LEAF] * 4]))
    generated = model.generate(Request(numbered(length), np.tile([1, 0, 0, 0, 0], (length, 1))))
    windows = np.split(append_deltas(np.eye(length)), 3, axis=1)
    for d, found in enumerate(generated.T):
        systems = [(w, *dense_system(local[..., 2 * i + d])) for i, w in enumerate(windows)]
        expected = np.linalg.solve(
            sum(w.T @ h @ w for w, h, _ in systems), sum(w.T @ b for w, _, b in systems)
        )
        np.testing.assert_allclose(found, expected, atol=1e-9)


def paths(frames, lowest, choices):
    every = (np.array([0, *inner, frames]) for inner in combinations(range(1, frames), len(lowest) - 2))
    return [path for path in every if np.all((path >= lowest) & (path < lowest + choices))]


SEARCHES = [(np.zeros(5, int), 10), (np.array([0, 2, 3, 7, 9]) - 1, 3), (np.array([0, 9]), 1)]


@pytest.mark.parametrize("span", [1, 2, 3, 4])
@pytest.mark.parametrize(("lowest", "choices"), SEARCHES)
def test_frame_viterbi_equals_exhaustive_search(span, lowest, choices, both_paths):
    rng = np.random.default_rng(span + choices)
    potentials = random_potentials(rng, len(lowest) - 1, span, LANES)
    x, normaliser = rng.normal(size=(9, LANES)), 3 * rng.normal(size=len(potentials))

    def score(path):
        return log_potential(np.repeat(potentials, np.diff(path), axis=0), x) - normaliser @ np.diff(path)

    found = chain.frame_viterbi(potentials, normaliser, x, lowest, choices)
    assert found.tolist() == max(paths(9, lowest, choices), key=score).tolist()


@pytest.mark.parametrize("span", [1, 2, 3])
@pytest.mark.parametrize(("lowest", "choices"), SEARCHES)
def test_segment_viterbi_equals_exhaustive_search(span, lowest, choices, both_paths):
    rng = np.random.default_rng(span + choices)
    potentials = random_potentials(rng, len(lowest) - 1, span, LANES)
    features = rng.normal(size=(len(potentials), choices * choices, LANES))

    def score(path):
        choice = path - lowest
        return log_potential(
            potentials, features[np.arange(len(potentials)), choice[:-1] * choices + choice[1:]]
        )

    found = chain.segment_viterbi(potentials, features, 9, lowest, choices)
    assert found.tolist() == max(paths(9, lowest, choices), key=score).tolist()


def test_bad_arguments_raise():
    _, runs, potentials, _, x = case(2)
    with pytest.raises(ValueError, match=r"regions\[\d+\] is 3"):
        chain.assemble(potentials[:3], runs)
    with pytest.raises(ValueError, match="x has shape"):
        chain.likelihood(potentials, runs, x[1:], True)
    with pytest.raises(ValueError, match="not positive definite"):
        chain.likelihood(-potentials, runs, x, True)
    with pytest.raises(ValueError, match="after their children"):
        chain.family_pull(np.array([-1, 0]), np.ones(1), np.ones((2, 1)))
    with pytest.raises(ValueError, match="no path"):
        chain.frame_viterbi(potentials, np.zeros(4), x[:3], np.zeros(5, int), 4)
    with pytest.raises(ValueError, match="no path"):
        chain.segment_viterbi(potentials, np.zeros((4, 16, LANES)), 3, np.zeros(5, int), 4)
