import numpy as np
import pytest
from scipy.optimize import minimize
from spssx.generation._variance_ascent import VarianceAscent

from spssx.generation import BandCholesky, trajectory_precision
from spssx.voice._model import GlobalVariance


def dense(band):
    lower = sum(np.diag(band[k:, k], -k) for k in range(band.shape[1]))
    return lower + np.tril(lower, -1).T


def problem(seed, speech):
    rng = np.random.default_rng(seed)
    rows = len(speech) // 4
    mean = rng.normal(size=(rows, 6)) * [1, 2, 0.1, 0.1, 0.1, 0.1]
    band, pull = trajectory_precision(mean, rng.uniform(0.3, 2, (rows, 6)), durations=np.full(rows, 4))
    return band, pull, BandCholesky(band).solve(pull)


@pytest.mark.parametrize("seed", range(3))
def test_steps_never_lose_and_reach_the_optimum_of_a_general_optimiser(seed):
    speech = np.arange(180) >= 20
    band, pull, plain = problem(seed, speech)
    natural = 1.5 * plain[speech].var(axis=0)
    model, weight = GlobalVariance(natural, (0.3 * natural) ** 2), 60
    ascent = VarianceAscent(band, model, speech, weight, plain)
    precision = [dense(band[..., d]) for d in range(2)]

    def loss(c, d):
        excess = c[speech].var() - model.mean[d]
        return c @ precision[d] @ c / 2 - pull[:, d] @ c + weight * excess**2 / model.variance[d] / 2

    steps = [ascent.start]
    for _ in range(40):
        steps.append(ascent.step(steps[-1], pull))
    for d in range(2):
        losses = [loss(step[:, d], d) for step in steps]
        assert np.all(np.diff(losses) < 1e-9)
        best = minimize(loss, plain[:, d], args=d, method="L-BFGS-B", options={"maxfun": 10**5}).fun
        assert losses[-1] < best + 1e-3 < losses[0]


@pytest.mark.parametrize("frames", [0, 1])
def test_without_speech_to_spread_the_trajectory_is_the_likeliest(frames):
    speech = np.arange(20) < frames
    band, pull, plain = problem(0, speech)
    ascent = VarianceAscent(band, GlobalVariance(np.ones(2), np.zeros(2)), speech, 60, plain + 1)
    np.testing.assert_allclose(ascent.step(ascent.start, pull), plain, atol=1e-9)
