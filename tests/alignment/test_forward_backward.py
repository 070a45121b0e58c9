import numpy as np
import pytest
from every_path import emissions, every_path, occupancy_of
from scipy.special import logsumexp, softmax

from spssx._core import align as kernels
from spssx.alignment._statistics import Occupancy
from spssx.regions._moments import Moments
from spssx.regions._pooling import LeafSums, pool

COST = 0.7
# Frames, states a phone, optional phones, dense and multi-space columns.
SHAPES = [
    (1, 1, [0], 1, 0),
    (6, 3, [0, 0], 2, 1),
    (11, 2, [0, 0, 0], 8, 3),
    (9, 2, [0, 1, 0], 7, 3),
    (8, 2, [1, 0, 1], 19, 1),
    (7, 1, [1, 0, 1, 0, 1], 0, 2),
    (4, 2, [0, 1, 0], 3, 0),
    (3, 2, [1], 3, 1),
    (45, 1, [0, 1, 0], 9, 3),
]


def case(seed, frames, step, optional, dense, sparse):
    rng, phones = np.random.default_rng(seed), len(optional)
    x = rng.normal(size=(frames, dense + sparse))
    x[:, dense:][rng.random((frames, sparse)) < 0.4] = np.nan
    shape = phones * step, dense + sparse
    arrays = {
        "frames": x,
        "mean": rng.normal(0, 0.3, shape),
        "variance": rng.uniform(0.7, 1.5, shape),
        "presence": rng.uniform(0.2, 0.8, (phones * step, sparse)),
        "duration_mean": rng.uniform(0.5, 2, (phones, step)) * frames / phones / step,
        "duration_variance": rng.uniform(0.05, 1, (phones, step)) * frames,
    }
    return {name: a.astype(np.float32) for name, a in arrays.items()} | {"optional": np.array(optional, bool)}


def align(*cases, best_path=False, beams=(600,)):
    frames, *model = (np.concatenate([each[name] for each in cases]) for name in cases[0])
    cuts = (np.cumsum([0, *(len(each[name]) for each in cases)]) for name in ("frames", "optional"))
    likelihoods, first, offsets, weights, *durations = kernels.align(
        frames, *cuts, *model, COST, beams, best_path
    )
    occupancy = np.zeros((len(frames), len(first)))
    for state, own in enumerate(np.split(weights, offsets[1:-1])):
        occupancy[first[state] : first[state] + len(own), state] = own
    return likelihoods, occupancy, *durations


def enumerated(given):
    frames, mean, variance, presence, *timing = given.values()
    return every_path(emissions(frames, mean, variance, presence), *timing, COST)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_posteriors_and_the_best_path_equal_those_of_all_segmentations(both_paths, shape, seed):
    given = case(seed, *shape)
    paths, scores = enumerated(given)
    shares, occupancies = softmax(scores), occupancy_of(paths, shape[0])

    likelihood, occupancy, visits, mean, variance = align(given)
    assert likelihood[0] == pytest.approx(logsumexp(scores), abs=2e-4)
    np.testing.assert_allclose(occupancy, np.tensordot(shares, occupancies, 1), atol=1e-4)
    np.testing.assert_allclose(visits, shares @ (paths > 0), atol=1e-4)
    np.testing.assert_allclose(visits * mean, shares @ paths, atol=1e-3)
    np.testing.assert_allclose(visits * (variance + mean**2), shares @ paths**2, rtol=1e-4, atol=1e-2)

    likelihood, occupancy, *_ = align(given, best_path=True)
    assert likelihood[0] == pytest.approx(scores.max(), abs=2e-4)
    np.testing.assert_array_equal(occupancy, occupancies[scores.argmax()])


@pytest.mark.parametrize("best_path", [False, True])
@pytest.mark.parametrize("frames", [0, 3])
def test_too_few_frames_fail_alone(both_paths, best_path, frames):
    good, short = case(0, 9, 2, [0, 1, 0], 3, 1), case(1, 3, 2, [0, 1, 0], 3, 1)
    short["frames"] = short["frames"][:frames]
    likelihoods, occupancy, *_ = align(good, short, good, best_path=best_path)
    alone, expected, *_ = align(good, best_path=best_path)
    assert likelihoods.tolist() == [alone[0], -np.inf, alone[0]]
    assert not occupancy[:, 6:12].any()
    np.testing.assert_array_equal(occupancy[9 + frames :, 12:], expected)


def test_a_stay_of_thousands_of_frames_keeps_its_precision(both_paths):
    given = case(0, 3000, 1, [0, 0], 4, 1)
    given["duration_mean"][:], given["duration_variance"][:] = 1400, 3000
    likelihood, occupancy, *_ = align(given, beams=[1e5])
    paths, scores = enumerated(given)
    assert likelihood[0] == pytest.approx(logsumexp(scores), abs=0.02)
    assert occupancy[:, 0].sum() == pytest.approx(softmax(scores) @ paths[:, 0], abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_a_narrow_beam_still_accounts_for_every_frame(both_paths, seed):
    given = case(seed, 200, 3, [0, 1] * 8, 12, 1)
    (narrow,), occupancy, *_ = align(given, beams=[5, 50, 500])
    np.testing.assert_allclose(occupancy.sum(axis=1), 1, atol=1e-3)
    assert narrow <= align(given, beams=[1e5])[0][0] + 1e-3


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e30])
def test_an_impossible_frame_loses_the_utterance(both_paths, bad):
    given = case(0, 30, 2, [0, 1, 0], 3, 1)
    given["frames"][12, 1] = bad
    likelihood, occupancy, *_ = align(given)
    assert likelihood[0] == -np.inf and not occupancy.any()


@pytest.mark.parametrize(
    "name, value, message",
    [
        ("mean", np.nan, r"mean\[1, 0\] is nan"),
        ("variance", 0, r"variance\[1, 0\] is 0"),
        ("presence", 1, r"presence\[1, 0\] is 1"),
        ("duration_variance", np.inf, r"duration_variance\[1, 0\] is inf"),
        ("optional", True, "two optional phones"),
    ],
)
def test_a_bad_model_is_located(name, value, message):
    given = case(0, 9, 2, [1, 0, 0], 3, 1)
    given[name][1] = value
    with pytest.raises(ValueError, match=message):
        align(given)


@pytest.mark.parametrize("gaps", [False, True])
def test_state_moments_equal_weighted_averages(both_paths, gaps):
    rng = np.random.default_rng(0)
    frames = rng.normal(50, 0.5, (40, 11)).astype(np.float32)
    frames[rng.random(frames.shape) < 0.3 * gaps] = np.nan
    first, offsets = np.array([0, 3, 9, 9, 20, 39]), np.cumsum([0, 5, 9, 0, 17, 20, 1])
    weights = rng.uniform(0.01, 1, offsets[-1]).astype(np.float32)
    found = Occupancy(first, offsets, weights, Moments(*np.zeros((3, 2, 1, 3)))).moments(frames, gaps)
    for state, own in enumerate(np.split(weights.astype(float), offsets[1:-1])):
        rows, moments = frames[first[state] :][: len(own)].astype(float), found[state // 3, state % 3]
        weight = own[:, None] * np.isfinite(rows)
        count = weight.sum(axis=0)
        mean = np.nansum(weight * rows, axis=0) / np.maximum(count, 1e-9)
        variance = np.nansum(weight * (rows - mean) ** 2, axis=0) / np.maximum(count, 1e-9)
        np.testing.assert_allclose(np.broadcast_to(moments.count, 11), count, rtol=1e-5)
        np.testing.assert_allclose(moments.mean, mean, rtol=1e-5)
        np.testing.assert_allclose(moments.variance, variance, rtol=1e-3, atol=1e-8)


def test_a_state_beyond_the_frames_is_refused():
    with pytest.raises(ValueError, match="beyond the frames"):
        kernels.moments(np.zeros((3, 2)), [2], [0, 2], [1, 1], False)


@pytest.mark.parametrize("counts", [1, 4])
def test_pooling_by_batches_equals_pooling_the_frames(both_paths, counts):
    rng = np.random.default_rng(0)
    frames, leaf = rng.normal(size=(30, 2, 6, 4)), rng.integers(3, size=(30, 2))
    moments, sums = (
        Moments(np.full((30, 2, counts), 6.0), frames.mean(axis=2), frames.var(axis=2)),
        LeafSums(4),
    )
    for rows in (slice(0, 7), slice(7, 30)):
        sums.add(moments[rows], leaf[rows])
    for pooled in (sums.moments(), pool(moments, leaf, 4)):
        np.testing.assert_allclose(
            pooled.mean[:3], [frames[leaf == i].mean((0, 1)) for i in range(3)], atol=1e-6
        )
        np.testing.assert_allclose(
            pooled.variance[:3], [frames[leaf == i].var((0, 1)) for i in range(3)], 1e-5
        )
        assert pooled.count[:, 0].tolist() == (6 * np.bincount(leaf.ravel(), minlength=4)).tolist()
        assert not pooled.mean[3].any()
