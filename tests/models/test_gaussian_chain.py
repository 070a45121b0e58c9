import numpy as np
import pytest
from dense_chain import dense_system, random_potentials

from spssx.models import GaussianChain

LENGTH = 30


def overlapping(rng, rows):
    """Two questions, each with a region for yes and one for no."""
    answers = rng.random((rows, 2)) < 0.5
    return np.c_[answers, ~answers].astype(float)


def exact(potentials, weights):
    precision, linear = dense_system(np.tensordot(weights, potentials[..., 0], 1))
    covariance = np.linalg.inv(precision)
    return covariance @ linear, covariance


def sample(rng, potentials, sequences):
    contexts = [overlapping(rng, LENGTH) for _ in range(20)]
    draws = [rng.multivariate_normal(*exact(potentials, w), sequences // 20).ravel() for w in contexts]
    weights = np.concatenate([np.tile(w, (sequences // 20, 1)) for w in contexts])
    return weights, np.concatenate(draws)[:, None], np.arange(sequences + 1) * LENGTH


@pytest.mark.parametrize(
    ("span", "options"), [(1, {}), (2, {}), (3, {}), (2, {"optimiser": "stochastic", "passes": 25})]
)
def test_recovers_the_field_that_the_data_were_drawn_from(span, options):
    rng = np.random.default_rng(span)
    potentials = random_potentials(rng, 4, span, 1)
    weights, values, offsets = sample(rng, potentials, 600)
    fitted = GaussianChain(span=span, **options).fit(weights, values, offsets=offsets)

    unseen = overlapping(rng, LENGTH)
    mean, covariance = exact(potentials, unseen)
    assert mean.std() > 0.3 * np.sqrt(covariance.diagonal().mean())
    # Some parameters act on a sequence's ends alone, and the data say little of those.
    inner, variance = slice(5, -5), covariance.diagonal()
    assert (abs(fitted.predict(unseen)[:, 0] - mean) / np.sqrt(variance))[inner].max() < 0.15
    np.testing.assert_allclose(fitted.variance(unseen)[inner, 0], variance[inner], rtol=0.1)
    # The second differences of the log-likelihood are the precision, off the diagonal too.
    steps = np.r_[np.zeros((1, LENGTH)), np.eye(LENGTH)[10:14], np.eye(LENGTH)[10:14] + np.eye(LENGTH)[10]]
    at = [fitted.log_likelihood(unseen, step[:, None])[0] for step in steps]
    row = np.array(at[1:5]) + at[1] - at[0] - at[5:]
    np.testing.assert_allclose(row, np.linalg.inv(covariance)[10, 10:14], atol=0.07 * row[0])


def test_span_one_with_exclusive_regions_gives_each_regions_gaussian():
    rng = np.random.default_rng(0)
    region = rng.integers(0, 3, 900)
    values = rng.normal([[0, 5], [2, 4], [-1, 6]], [[1, 0.5], [0.4, 1], [2, 0.7]], (900, 3, 2))[
        range(900), region
    ]
    fitted = GaussianChain(span=1, prior=1e-6, precision_prior=1e-6).fit(np.eye(3)[region], values)
    np.testing.assert_allclose(
        fitted.predict(np.eye(3)), [values[region == r].mean(0) for r in range(3)], atol=1e-3
    )
    np.testing.assert_allclose(
        fitted.variance(np.eye(3)), [values[region == r].var(0) for r in range(3)], rtol=5e-3
    )


@pytest.mark.parametrize("span", [1, 2, 4])
def test_any_context_has_a_proper_gaussian(span):
    rng = np.random.default_rng(0)
    weights = np.c_[overlapping(rng, 40), np.zeros(40)]
    values = np.c_[rng.normal(size=40), np.full(40, 7.0), weights[:, 0], 1e9 * rng.normal(size=40)]
    fitted = GaussianChain(span=span).fit(weights, values)
    strange = np.r_[np.zeros((3, 5)), np.eye(5), np.full((2, 5), 100)]
    assert np.all((fitted.variance(strange) > 0) & np.isfinite(fitted.predict(strange)))
    np.testing.assert_allclose(fitted.predict(strange)[:, 1], 7)


def test_one_position_is_enough():
    assert GaussianChain(span=3).fit([[1]], [[2.5]]).predict([[1], [1]]).tolist() == [[2.5], [2.5]]


def test_the_prior_keeps_a_small_sample_from_overfitting():
    rng = np.random.default_rng(0)
    weights, (train, test) = np.eye(40)[rng.integers(0, 40, 120)], rng.normal(size=(2, 120, 1))
    loose, held = (
        GaussianChain(prior=p, precision_prior=p, passes=30)
        .fit(weights, train)
        .log_likelihood(weights, test)[0]
        for p in (1e-3, 10)
    )
    assert loose + 50 < held


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GaussianChain(span=0), "span is 0"),
        (lambda: GaussianChain(prior=-1), "prior is -1"),
        (lambda: GaussianChain(optimiser="newton"), "one of 'lbfgs'"),
        (lambda: GaussianChain().predict([[1]]), "call fit first"),
        (lambda: GaussianChain().fit([[1], [1]], [[0], [np.nan]]), r"values\[1, 0\] is nan"),
        (lambda: GaussianChain().fit([[1], [-1]], [[0], [1]]), r"weights\[1, 0\] is -1"),
        (lambda: GaussianChain().fit([[1], [1]], [0, 1]), "two axes"),
        (lambda: GaussianChain().fit([[1], [1]], [[0]]), "2 rows"),
        (lambda: GaussianChain().fit([[1], [1]], [[0], [1]], offsets=[0, 3]), "rise from 0 to 2"),
        (lambda: GaussianChain().fit([[1]], [[0]]).predict([[1, 1]]), "fitted on 1"),
        (lambda: GaussianChain().fit([[1]], [[0]]).log_likelihood([[1]], [[0, 0]]), "must have shape"),
    ],
)
def test_bad_input_says_what_is_wrong(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_fit_in_pieces_from_a_file_equals_that_of_the_whole(monkeypatch):
    rng = np.random.default_rng(0)
    weights = rng.random((600, 3))
    values = weights @ rng.normal(size=(3, 2)) + rng.normal(size=(600, 2))
    offsets = [0, 0, 100, 130, 400, 600, 600]

    def predicted():
        chain = GaussianChain(span=1).fit(weights, values, offsets=offsets)
        return chain.predict(weights), chain.variance(weights)

    whole = predicted()
    monkeypatch.setattr("spssx.models._chain._field.PIECE_POSITIONS", 120)
    monkeypatch.setattr("spssx.models._chain._fit._BYTES_IN_MEMORY", 1000)
    np.testing.assert_allclose(predicted(), whole, atol=1e-6)
