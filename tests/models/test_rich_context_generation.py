from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import norm
from spssx.fitting._rich_context._generation import Utterance
from spssx.fitting._rich_context._mixtures import Mixtures

from spssx._arrays import offsets_of
from spssx._core import mixture as kernels
from spssx.fitting._rich_context._options import RichContextOptions
from spssx.generation import generate_trajectory
from spssx.voice._model import GlobalVariance, Request, StateGaussians

every_method = pytest.mark.parametrize(
    "options",
    [RichContextOptions(algorithm=a, selection=s) for a in ("single", "em") for s in ("frame", "state")],
    ids=lambda options: f"{options.algorithm}-{options.selection}",
)


def case(seed, *, gaps, gv=False, phones=16, size=2):
    rng = np.random.default_rng(seed)
    offsets = offsets_of(rng.integers(1, 9, size=6))
    mixtures = Mixtures(rng.normal(size=(offsets[-1], 3 * size)).astype(np.float32), offsets)
    leaves, durations = rng.integers(6, size=(phones, 5)), rng.integers(6, size=(phones, 5))
    tied = StateGaussians(rng.normal(size=(6, 3 * size))[leaves], rng.uniform(0.2, 2, (6, 3 * size))[leaves])
    frames = durations.sum()
    request = Request(
        SimpleNamespace(pauses=np.arange(phones) == 0),
        durations,
        rng.random(frames) < 0.8 if gaps else None,
        GlobalVariance(np.full(size, 2.0), np.full(size, 0.3)) if gv else None,
    )
    return mixtures, leaves, tied, request, rng.normal(size=(frames, size))


def log_likelihood(mixtures, leaves, tied, request, c, options):
    """Eq. 21 and 24, a frame and a component at a time."""
    frames = len(c)
    present = np.ones(frames, bool) if request.voiced is None else request.voiced
    starts, total = offsets_of(request.durations.ravel()), 0
    combine = logsumexp if options.algorithm == "em" else np.max
    for state, index in enumerate(np.ndindex(leaves.shape)):
        deviation, leaf = np.sqrt(tied.variance[index]), leaves[index]
        means = tied.mean[index] + deviation * mixtures.deviations[slice(*mixtures.offsets[leaf : leaf + 2])]
        scores = np.zeros((request.durations[index], len(means)))
        for row, t in enumerate(range(starts[state], starts[state + 1])):
            o = c[t] if present[t] else np.empty(0)
            if 0 < t < frames - 1 and present[t - 1 : t + 2].all():
                o = np.concatenate([o, (c[t + 1] - c[t - 1]) / 2, c[t + 1] - 2 * c[t] + c[t - 1]])
            scores[row] = norm.logpdf(o, means[:, : len(o)], deviation[: len(o)]).sum(axis=1)
        if options.selection == "state" and len(scores):
            scores = scores.sum(axis=0, keepdims=True)
        total += sum(combine(row - np.log(len(means))) for row in scores)
    return total


@every_method
@pytest.mark.parametrize("gaps", [False, True])
def test_the_objective_is_the_likelihood_of_the_mixtures(both_paths, options, gaps):
    *parts, start = case(0, gaps=gaps, phones=4)
    made = Utterance(*parts).generate(start, options)
    assert made.objectives[0] == pytest.approx(log_likelihood(*parts, start, options))
    assert made.objectives[-1] == pytest.approx(log_likelihood(*parts, made.trajectory, options))


@every_method
@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("gv", [False, True])
def test_the_objective_never_falls(options, gaps, gv):
    for seed in range(5):
        *parts, start = case(seed, gaps=gaps, gv=gv)
        gains = np.diff(Utterance(*parts).generate(start, options).objectives)
        assert len(gains) > 1 and gains[0] > 0 and gains.min() > -1e-9


@every_method
def test_leaves_of_one_component_give_ordinary_generation(options):
    _, leaves, tied, request, start = case(1, gaps=True)
    mixtures = Mixtures(np.zeros((6, 6), np.float32), np.arange(7))
    made = Utterance(mixtures, leaves, tied, request).generate(start, options)
    mean, variance = tied.mean.reshape(-1, 6), tied.variance.reshape(-1, 6)
    expected = generate_trajectory(
        mean, variance, durations=request.durations.ravel(), present=request.voiced
    )
    np.testing.assert_allclose(made.trajectory, expected, atol=1e-9)


@pytest.mark.parametrize("selection", ["frame", "state"])
def test_the_choice_changes_inside_a_state_only_when_made_by_frame(selection):
    *parts, start = case(2, gaps=False)
    mean = Utterance(*parts).generate(start, RichContextOptions(selection=selection)).selected.mean
    changes = np.flatnonzero(np.diff(mean, axis=0).any(axis=1)) + 1
    assert np.isin(changes, np.cumsum(parts[-1].durations)).all() == (selection == "state")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"offsets": [0, 0, 2]}, "must have a component"),
        ({"offsets": [0, 3]}, "offsets"),
        ({"leaves": [1]}, r"leaves\[0\]"),
        ({"points": [[np.nan]]}, r"points\[0, 0\]"),
        ({"weights": [[1.0, 1.0]]}, "weights has shape"),
    ],
)
def test_the_kernel_says_what_is_wrong(change, message):
    good = {"components": [[0], [1]], "offsets": [0, 2], "points": [[0]], "weights": [[1]], "leaves": [0]}
    with pytest.raises(ValueError, match=message):
        kernels.choose(**good | change, blend=False)


@pytest.mark.parametrize("blend", [False, True])
@pytest.mark.parametrize("columns", [48, 75, 80])
def test_dropping_hopeless_components_early_changes_nothing(both_paths, blend, columns):
    rng = np.random.default_rng(columns)
    components = (rng.normal(size=(60, columns)) * rng.uniform(0.05, 2, (60, 1))).astype(np.float32)
    leaves, picked = np.arange(40) // 10 % 2, rng.integers(30, size=20).repeat(2)
    points = components[30 * leaves + picked] + 0.3 * rng.normal(size=(40, columns))
    weights, own = rng.uniform(0, 2, points.shape), components.reshape(2, 30, columns)[leaves]
    each = -0.5 * (weights[:, None] * (points[:, None] - own) ** 2).sum(axis=2)
    total = logsumexp(each, axis=1) if blend else each.max(axis=1)
    shares = np.exp(each - total[:, None]) if blend else each == total[:, None]
    means, scores = kernels.choose(components, [0, 30, 60], points, weights, leaves, blend)
    np.testing.assert_allclose(scores, total - np.log(30), atol=1e-9)
    np.testing.assert_allclose(means, np.einsum("um,umk->uk", shares, own), atol=1e-9)
