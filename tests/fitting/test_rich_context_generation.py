from dataclasses import asdict, replace
from types import SimpleNamespace

import numpy as np
import pytest
from engine_models import numbered, table
from scipy.special import logsumexp
from scipy.stats import norm

from spssx._arrays import offsets_of
from spssx.fitting._rich_context._options import RichContextOptions
from spssx.generation import generate_trajectory
from spssx.voice._model import GlobalVariance, Request, StateGaussians, StreamModel

every_method = pytest.mark.parametrize(
    "options",
    [RichContextOptions(algorithm=a, selection=s) for a in ("single", "em") for s in ("frame", "state")],
    ids=lambda options: f"{options.algorithm}-{options.selection}",
)


def case(seed, *, gaps, gv=False, phones=16, size=2):
    """Each state of each phone has a leaf of its own."""
    rng = np.random.default_rng(seed)
    offsets = offsets_of(rng.integers(1, 9, size=5 * phones))
    mixtures = SimpleNamespace(
        deviations=rng.normal(size=(offsets[-1], 3 * size)).astype(np.float32), offsets=offsets
    )
    leaves, durations = np.arange(5 * phones).reshape(5, phones).T, rng.integers(6, size=(phones, 5))
    shape = phones, 5, 3 * size
    tied = StateGaussians(
        *(
            each.astype(np.float32).astype(float)
            for each in (rng.normal(size=shape), rng.uniform(0.2, 2, shape))
        )
    )
    frames = durations.sum()
    request = Request(
        numbered(phones, pauses=1),
        durations,
        rng.random(frames) < 0.8 if gaps else None,
        GlobalVariance(np.full(size, 2.0), np.full(size, 0.3)) if gv else None,
    )
    return mixtures, leaves, tied, request, rng.normal(size=(frames, size))


def generate(mixtures, _, tied, request, start, options):
    stored = {"model": "rich-context", "options": asdict(options), "mixtures": vars(mixtures)}
    if start is not None:
        stored["options"]["start"], request = "natural", replace(request, natural=start)
    model = StreamModel("spectrum", stored | {"clustered": table(tied.mean, tied.variance)})
    selected, objectives = model.selected(request)
    return SimpleNamespace(trajectory=model.generate(request), selected=selected, objectives=objectives)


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
    made = generate(*parts, start, options)
    assert made.objectives[0] == pytest.approx(log_likelihood(*parts, start, options))
    assert made.objectives[-1] == pytest.approx(log_likelihood(*parts, made.trajectory, options))


@every_method
@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("gv", [False, True])
def test_the_objective_never_falls(options, gaps, gv):
    for seed in range(5):
        *parts, start = case(seed, gaps=gaps, gv=gv)
        gains = np.diff(generate(*parts, start, options).objectives)
        assert len(gains) > 1 and gains[0] > 0 and gains.min() > -1e-9


@every_method
def test_leaves_of_one_component_give_ordinary_generation(options):
    _, leaves, tied, request, start = case(1, gaps=True)
    mixtures = SimpleNamespace(deviations=np.zeros((80, 6), np.float32), offsets=np.arange(81))
    made = generate(mixtures, leaves, tied, request, start, options)
    mean, variance = tied.mean.reshape(-1, 6), tied.variance.reshape(-1, 6)
    expected = generate_trajectory(
        mean, variance, durations=request.durations.ravel(), present=request.voiced
    )
    np.testing.assert_allclose(made.trajectory, expected, atol=1e-9)


@pytest.mark.parametrize("selection", ["frame", "state"])
def test_the_choice_changes_inside_a_state_only_when_made_by_frame(selection):
    *parts, start = case(2, gaps=False)
    mean = generate(*parts, start, RichContextOptions(selection=selection)).selected.mean
    changes = np.flatnonzero(np.diff(mean, axis=0).any(axis=1)) + 1
    assert np.isin(changes, np.cumsum(parts[-1].durations)).all() == (selection == "state")


@pytest.mark.parametrize("seed", [0, 7, 2**40 + 1])
def test_the_random_start_draws_what_numpy_draws(seed):
    mixtures, leaves, tied, request, _ = parts = case(3, gaps=False)
    drawn = np.random.default_rng(seed).integers(mixtures.offsets[leaves], mixtures.offsets[leaves + 1])
    mean, variance = tied.mean + np.sqrt(tied.variance) * mixtures.deviations[drawn], tied.variance
    start = generate_trajectory(
        mean.reshape(-1, 6), variance.reshape(-1, 6), durations=request.durations.ravel()
    )
    options = RichContextOptions(start="random", seed=seed)
    made = generate(*parts[:-1], None, options)
    assert made.objectives[0] == pytest.approx(log_likelihood(*parts[:-1], start, options))


@every_method
@pytest.mark.parametrize("size", [16, 25, 27])
def test_dropping_hopeless_components_early_changes_nothing(both_paths, options, size):
    *parts, start = case(size, gaps=False, phones=2, size=size)
    made = generate(*parts, start, options)
    assert made.objectives[0] == pytest.approx(log_likelihood(*parts, start, options), abs=1e-8)
    assert made.objectives[-1] == pytest.approx(log_likelihood(*parts, made.trajectory, options), abs=1e-8)
