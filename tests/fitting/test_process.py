import numpy as np
import pytest
from engine_models import smooth_predictions
from scipy.stats import multivariate_normal
from toy_answers import packed, problem

from spssx._workers import Workers
from spssx.fitting._process import _factor, _regression, _relevance
from spssx.fitting._process._regression import Process
from spssx.fitting._process._relevance import learn_relevance, likelihood_slopes


def likeness(left, right, relevance):
    return (1 + (left[:, None] != right) @ relevance) ** -2.0


def learnt(seed, centres, jobs=1, **sizes):
    answers, targets, weight, clean = problem(seed, **sizes)
    return Process.learn(packed(answers), targets, weight, centres, Workers(jobs)), answers, targets, clean


@pytest.mark.parametrize("seed", range(3))
def test_the_slopes_are_those_of_the_gaussian_likelihood(seed):
    rng = np.random.default_rng(seed)
    x, targets, weight = rng.integers(2, size=(12, 5)), rng.normal(size=(12, 3)), rng.uniform(0.5, 2, 12)

    def likelihood(logs):
        *relevance, amplitude, noise = np.exp(logs)
        own = (amplitude * _relevance._LEAST_NOISE + noise) / weight
        return (
            multivariate_normal(cov=amplitude * likeness(x, x, relevance) + np.diag(own))
            .logpdf(targets.T)
            .mean()
        )

    logs = rng.normal(-1, 0.5, 7)
    differences = [(likelihood(logs + step) - likelihood(logs - step)) / 2e-5 for step in 1e-5 * np.eye(7)]
    np.testing.assert_allclose(
        likelihood_slopes(logs, x.astype(float), targets, weight), differences, atol=1e-6
    )


def test_the_questions_that_matter_are_the_most_relevant():
    answers, targets, weight, _ = problem(0, rows=200)
    centred = targets - targets.mean(axis=0)
    found = learn_relevance(packed(answers), centred / centred.std(), weight / weight.mean())
    assert set(found.questions[np.argsort(-found.relevance)[:4]]) == {0, 1, 2, 66}


@pytest.mark.parametrize("centres", [20, 500])
def test_fits_and_held_out_predictions_equal_dense_refits(centres, monkeypatch):
    monkeypatch.setattr(_regression, "_BATCH", 16)
    monkeypatch.setattr(_factor, "_BLOCK", 16)
    process, answers, targets, _ = learnt(1, centres, rows=90, questions=128)
    kernel, weight = process.kernel, process.weight.astype(float)
    mean = np.average(targets, axis=0, weights=weight)
    found = learn_relevance(packed(answers), (targets - mean) / (targets - mean).std(), weight)
    design = likeness(answers[:, kernel.questions], kernel.centres, kernel.relevance)
    prior = likeness(kernel.centres, kernel.centres, kernel.relevance)
    prior = found.noise * (prior + _regression._NUGGET * np.eye(len(prior)))

    def refit(weight):
        weighted = design.T * weight
        return mean + design @ np.linalg.solve(weighted @ design + prior, weighted @ (targets - mean))

    assert len(kernel.centres) <= centres
    in_bytes = process.fit(targets, np.full(3, 1e-4))
    np.testing.assert_allclose(
        smooth_predictions("smooth", in_bytes.arrays(), packed(answers)), refit(weight), atol=0.05
    )
    left_out = [refit(weight * (np.arange(90) != row))[row] for row in range(90)]
    np.testing.assert_allclose(process.held_out(targets, process.leverage()), left_out, atol=2e-3)


def test_rounded_weights_still_recover_the_signal_whatever_the_jobs(monkeypatch):
    monkeypatch.setattr(_regression, "_BATCH", 16)
    (process, answers, targets, clean), (other, *_) = (learnt(2, 100, jobs) for jobs in (1, 3))
    predicted, again = (
        smooth_predictions("smooth", each.fit(targets, np.full(3, 0.5)).arrays(), packed(answers))
        for each in (process, other)
    )
    np.testing.assert_array_equal(predicted, again)
    assert np.std(predicted - clean) < 0.6 * np.std(targets - clean)


@pytest.mark.parametrize(
    ("name", "damage", "reason"),
    [
        ("scale", lambda a: a[1:], "does not fit"),
        ("centres", lambda a: a.astype(np.float32), "is of the wrong kind"),
        ("relevance", lambda a: -a, "a kernel has an impossible relevance"),
        ("questions", lambda a: a + np.uint32(256), "a model asks a question that does not exist"),
    ],
)
def test_damaged_arrays_are_refused(name, damage, reason):
    process, answers, targets, _ = learnt(3, 10, rows=30)
    fitted, asked = process.fit(targets, np.ones(3)), packed(answers)
    arrays = fitted.arrays()
    weights = fitted.scale[:, None] * fitted.code
    expected = fitted.mean + fitted.unit * (fitted.kernel.likeness(asked) @ weights)
    np.testing.assert_allclose(smooth_predictions("smooth", arrays, asked), expected, atol=1e-4)
    with pytest.raises(ValueError, match=reason):
        smooth_predictions("smooth", arrays | {name: damage(arrays[name])}, asked)
