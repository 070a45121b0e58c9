import numpy as np
import pytest
from engine_models import numbered, table
from scipy.optimize import minimize

from spssx.generation import trajectory_precision
from spssx.voice._model import GlobalVariance, Request, StreamModel

PHONES, PAUSES, FRAMES = 16, 1, 2  # a state's frames
DURATIONS = np.full((PHONES, 5), FRAMES)


def dense(band):
    lower = sum(np.diag(band[k:, k], -k) for k in range(band.shape[1]))
    return lower + np.tril(lower, -1).T


def gaussians(seed, phones=PHONES):
    rng = np.random.default_rng(seed)
    mean = rng.normal(size=(phones, 5, 6)) * [1, 2, 0.1, 0.1, 0.1, 0.1]
    return mean.astype(np.float32), rng.uniform(0.3, 2, mean.shape).astype(np.float32)


def ascending(mean, variance, gv_weight):
    """A rich-context model with one component a leaf, which leaves it only the variance to work on."""
    mixtures = {"deviations": np.zeros((5 * PHONES, 6)), "offsets": np.arange(5 * PHONES + 1)}
    options = {"start": "ordinary", "gv_weight": gv_weight, "iterations": 100}
    stored = {"model": "rich-context", "options": options, "clustered": table(mean, variance)}
    return StreamModel("spectrum", stored | {"mixtures": mixtures})


def test_global_variance_reaches_its_target_and_leaves_pauses_alone():
    model = StreamModel("spectrum", {"model": "hsmm", **table(*gaussians(0))})
    contexts, durations, speech = numbered(PHONES, 2), 2 * DURATIONS, np.arange(320) >= 40
    plain = model.generate(Request(contexts, durations))
    target = plain[speech].var(axis=0) * [2, 0.5]
    result = model.generate(Request(contexts, durations, global_variance=GlobalVariance(target, np.ones(2))))
    np.testing.assert_allclose(result[speech].var(axis=0), target)
    np.testing.assert_allclose(result[speech].mean(axis=0), plain[speech].mean(axis=0))
    np.testing.assert_array_equal(result[~speech], plain[~speech])


@pytest.mark.parametrize("seed", range(3))
def test_steps_never_lose_and_reach_the_optimum_of_a_general_optimiser(seed):
    mean, variance = gaussians(seed)
    speech, contexts, weight = np.arange(160) >= 10, numbered(PHONES, PAUSES), 60
    model = ascending(mean, variance, weight / 3 / 160)
    plain = model.generate(Request(contexts, DURATIONS))
    natural = 1.5 * plain[speech].var(axis=0)
    request = Request(contexts, DURATIONS, global_variance=GlobalVariance(natural, (0.3 * natural) ** 2))
    band, pull = trajectory_precision(
        mean.reshape(-1, 6), variance.reshape(-1, 6), durations=DURATIONS.ravel()
    )

    precision = [dense(band[..., d]) for d in range(2)]

    def loss(c, d):
        excess = c[speech].var() / natural[d] - 1
        return c @ precision[d] @ c / 2 - pull[:, d] @ c + weight * (excess / 0.3) ** 2 / 2

    gains, found = np.diff(model.selected(request)[1]), model.generate(request)
    assert gains[0] > 0.1 and gains.min() > -1e-9
    for d in range(2):
        best = minimize(loss, plain[:, d], args=d, method="L-BFGS-B", options={"maxfun": 10**5}).fun
        assert loss(found[:, d], d) < best + 1e-2 < loss(plain[:, d], d)


def test_without_speech_to_spread_the_trajectory_is_the_likeliest():
    model, contexts = ascending(*gaussians(0), 1), numbered(PHONES, PHONES)
    sharpened = Request(contexts, DURATIONS, global_variance=GlobalVariance(np.ones(2), np.zeros(2)))
    np.testing.assert_allclose(
        model.generate(sharpened), model.generate(Request(contexts, DURATIONS)), atol=1e-9
    )
