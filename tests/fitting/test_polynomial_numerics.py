from itertools import pairwise, product

import numpy as np
import pytest
from engine_models import by_number, numbered
from numpy.polynomial.legendre import legval
from scipy.stats import norm

from spssx._arrays import offsets_of
from spssx._core import polynomial as kernels
from spssx.fitting._polynomial._estimation import Sums, fit_coefficients, fit_variances, membership
from spssx.regions._hard_tree import pack_trees
from spssx.voice._model import Request, StreamModel


def mean_trajectory(coefficients, lengths):
    """Eq. 12, in Legendre polynomials that are orthonormal from 0 to 1."""
    scaled = coefficients * np.sqrt(2 * np.arange(coefficients.shape[1]) + 1)[:, None]
    return np.vstack(
        [legval((2 * np.arange(n) + 1) / n - 1, b).T for b, n in zip(scaled, lengths, strict=True)]
    )


def generated(coefficients, lengths, smoothing):
    """By the engine, for four segments."""
    size = coefficients.shape[2]
    tables = {"variances": np.ones((4, size)), "lengths": np.ones(4), "dynamic_variances": np.ones(2 * size)}
    stored = {"model": "polynomial", "options": {"smoothing": smoothing}, "coefficients": coefficients}
    model = StreamModel("spectrum", stored | tables | pack_trees([by_number(2)]))
    return model.generate(Request(numbered(4), np.pad(np.array(lengths)[:, None], ((0, 0), (2, 2)))))


def test_the_engine_generates_each_segments_polynomial():
    coefficients, lengths = np.random.default_rng(0).normal(size=(4, 5, 2)), [9, 1, 14, 2]
    np.testing.assert_allclose(
        generated(coefficients, lengths, 0), mean_trajectory(coefficients, lengths), atol=1e-6
    )


def fitted(frames, lengths, order):
    """One model for all the segments."""
    sums = Sums(*kernels.sum_segments(frames, offsets_of(lengths), order))
    sums = sums.pool(membership(np.zeros(len(lengths), int), 1))
    coefficients = fit_coefficients(sums)
    trajectory = mean_trajectory(coefficients.repeat(len(lengths), axis=0), np.array(lengths))
    return coefficients[0], fit_variances(sums, coefficients, 0)[0], trajectory


@pytest.mark.parametrize("order", [0, 1, 4, 7])
@pytest.mark.parametrize("lengths", [[30], [9, 14, 1, 2, 40], [2, 3, 4], [3, 3], [1], [2]])
def test_fits_equal_least_squares(both_paths, order, lengths):
    frames = np.random.default_rng(order).normal(3, size=(sum(lengths), 3)).astype(np.float32)
    powers = np.vander(np.concatenate([(np.arange(n) + 0.5) / n for n in lengths]), order + 1)
    expected = powers @ np.linalg.lstsq(powers, frames.astype(float), rcond=None)[0]
    _, variances, trajectory = fitted(frames, lengths, order)
    np.testing.assert_allclose(trajectory, expected, atol=1e-7)
    np.testing.assert_allclose(variances, ((frames - expected) ** 2).mean(axis=0), atol=1e-7)


def test_two_frames_give_a_straight_line_at_any_length():
    coefficients, _, _ = fitted(np.array([[1], [3]], np.float32), [2], 4)
    np.testing.assert_allclose(mean_trajectory(coefficients[None], np.array([4]))[:, 0], [0.5, 1.5, 2.5, 3.5])


def test_missing_frames_are_left_out():
    line = np.arange(8, dtype=np.float32)[:, None]
    np.testing.assert_allclose(fitted(np.where(line % 3, line, np.nan), [8], 2)[2], line, atol=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_resegmentation_equals_exhaustive_search(both_paths, seed):
    rng = np.random.default_rng(seed)
    start = offsets_of(rng.integers(1, 7, size=1 + seed % 4))
    frames = rng.normal(size=(start[-1], 3)).astype(np.float32)
    coefficients, variances = rng.normal(size=(3, 1 + seed % 5, 3)), rng.uniform(0.3, 2, (3, 3))
    model_of, reach = rng.integers(3, size=len(start) - 1), rng.integers(4, size=len(start))

    def log_likelihood(boundaries):
        lengths = np.diff(boundaries)
        deviations = np.sqrt(variances[model_of].repeat(lengths, axis=0))
        return norm.logpdf(frames, mean_trajectory(coefficients[model_of], lengths), deviations).sum()

    windows = [range(b - r, b + r + 1) for b, r in zip(start[1:-1], reach[1:-1], strict=True)]
    paths = [(0, *inner, start[-1]) for inner in product(*windows)]
    best = max((path for path in paths if all(a < b for a, b in pairwise(path))), key=log_likelihood)
    boundaries, score = kernels.resegment(frames, start, reach, coefficients, variances, model_of)
    assert tuple(boundaries) == best
    assert score == pytest.approx(log_likelihood(best))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"boundaries": [0, 0, 4]}, "must have a frame"),
        ({"boundaries": [0, 2, 5]}, "boundaries"),
        ({"model_of": [0, 1]}, r"model_of\[1\]"),
        ({"reach": [0, -1, 0]}, r"reach\[1\]"),
        ({"variances": [[0.0]]}, "variances"),
        ({"frames": [[0], [np.nan], [0], [0]]}, r"frames\[1, 0\]"),
    ],
)
def test_resegmentation_says_what_is_wrong(change, message):
    good = {"frames": np.zeros((4, 1)), "boundaries": [0, 2, 4], "reach": [1, 1, 1], "model_of": [0, 0]}
    good |= {"coefficients": [[[0.0]]], "variances": [[1.0]]}
    with pytest.raises(ValueError, match=message):
        kernels.resegment(**good | change)


def test_smoothing_spreads_a_jump_and_keeps_a_slope():
    lengths, slope = [20, 0, 20, 0], 10 / 3**0.5
    ramp = np.array([[9.5, slope], [0, 0], [29.5, slope], [0, 0]])[..., None]
    np.testing.assert_allclose(generated(ramp, lengths, 2)[:, 0], np.arange(40), atol=1e-5)
    smoothed = generated(np.array([0.0, 5, 1, 5])[:, None, None], lengths, 2)[:, 0]
    # On an endless line the step at the join is 1 / sqrt(1 + 4 width²).
    assert np.diff(smoothed).max() == pytest.approx(17**-0.5, abs=1e-4)
    np.testing.assert_allclose(smoothed[[0, -1]], [0, 1], atol=1e-3)
