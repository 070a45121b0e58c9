import numpy as np
import pytest

from spssx.generation import BandCholesky, append_deltas, generate_trajectory, trajectory_precision

USUAL = [[0, 1, 0], [-0.5, 0, 0.5], [1, -2, 1]]
WIDE = [[0, 0, 1, 0, 0], [-0.2, -0.1, 0, 0.1, 0.2], [0, -1, 1, 0, 0]]


def least_squares(mean, variance, windows, present):
    """One dimension, one weighted equation a feature."""
    rows, targets = [], []
    for t in range(len(mean)):
        for w, window in enumerate(np.array(windows, float)):
            frames = t + np.flatnonzero(window) - len(window) // 2
            if w == 0 or (
                frames[0] >= 0 and frames[-1] < len(mean) and present[frames[0] : frames[-1] + 1].all()
            ):
                row = np.zeros(len(mean))
                row[frames] = window[window != 0]
                rows.append(row / np.sqrt(variance[t, w]))
                targets.append(mean[t, w] / np.sqrt(variance[t, w]))
    return np.linalg.lstsq(np.array(rows), np.array(targets))[0]


@pytest.mark.parametrize("windows", [USUAL, WIDE, USUAL[:2], [[1]]])
@pytest.mark.parametrize("seed", range(4))
def test_generation_equals_weighted_least_squares(both_paths, windows, seed):
    rng = np.random.default_rng(seed)
    size, durations = 1 + 2 * seed, [1, *rng.integers(0, 4, 4 * seed)]
    mean = rng.normal(size=(len(durations), len(windows) * size))
    variance = rng.uniform(0.1, 2, mean.shape)
    present = rng.random(sum(durations)) < 0.85
    options = {"durations": durations, "windows": windows, "present": present}
    trajectory = generate_trajectory(mean, variance, **options)
    by_frame = np.repeat(mean, durations, 0), np.repeat(variance, durations, 0)
    for d in range(size):
        expected = least_squares(by_frame[0][:, d::size], by_frame[1][:, d::size], windows, present)
        np.testing.assert_allclose(trajectory[:, d], expected, atol=1e-10)
    band, linear = trajectory_precision(mean, variance, **options)
    np.testing.assert_allclose(BandCholesky(band).solve(linear), trajectory, atol=1e-12)


def test_generation_undoes_deltas(both_paths):
    rng = np.random.default_rng(0)
    statics = rng.normal(size=(30, 5))
    np.testing.assert_allclose(
        generate_trajectory(append_deltas(statics), rng.uniform(1, 9, (30, 15))), statics
    )


def test_deltas_stop_at_utterance_ends_and_gaps():
    features = append_deltas(np.array([[1], [3], [10], [np.nan], [4], [6]], np.float32), [0, 2, 6])
    np.testing.assert_array_equal(features[:, 0], [1, 3, 10, np.nan, 4, 6])
    np.testing.assert_array_equal(features[:, 1], [1, 1, np.nan, np.nan, np.nan, 1])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mean": [[0, 0, 0], [0, np.nan, 0]]}, r"mean\[1, 1\] is nan"),
        ({"variance": [[1, 1, 0], [1, 1, 1]]}, r"variance\[0, 2\] is 0"),
        ({"variance": np.ones((3, 3))}, "variance has shape"),
        ({"durations": [1, -1]}, r"durations\[1\] is -1"),
        ({"durations": [1, 1.5]}, "whole numbers"),
        ({"present": [True]}, "present has shape"),
        ({"windows": [[1, 1]]}, "odd length"),
    ],
)
def test_bad_arrays_are_located(change, message):
    with pytest.raises(ValueError, match=message):
        generate_trajectory(**{"mean": np.zeros((2, 3)), "variance": np.ones((2, 3))} | change)
