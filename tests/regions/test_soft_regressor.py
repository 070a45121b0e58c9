import numpy as np
import pytest

from spssx._core.soft_tree import grades
from spssx.regions import SoftTreeRegressor
from spssx.regions._hard_growth import grow_tree
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool


@pytest.mark.parametrize("seed", range(5))
def test_on_the_papers_sinusoid_the_error_is_a_twentieth_of_the_hard_trees(both_paths, seed):
    rng = np.random.default_rng(seed)
    c = np.r_[rng.random(200), np.linspace(0, 1, 1001)]
    curve = np.sin(3 * np.pi * c - np.pi) * np.sin(np.pi * c)
    y = curve[:200] + 0.05 * rng.standard_normal(200)
    steps = ((c[:, None] < np.arange(1, 20) / 20) @ 2 ** np.arange(19)).astype(np.uint64)[:, None]
    bells = np.exp(-((c[:, None] - 0.25 * np.arange(1, 5) + 0.125) ** 2) / (2 * 0.2**2))
    moments = Moments(np.ones((200, 1)), y[:, None], np.zeros((200, 1)))
    leaf = grow_tree(steps[:200], moments, np.ones(1), tied=True, mdl_factor=0, max_leaves=8).leaf_of(steps)
    hard = pool(moments, leaf[:200], 8).mean[leaf[200:], 0]
    soft = SoftTreeRegressor(columns="answers", max_leaves=6).fit(bells[:200], y).predict(bells[200:])
    assert 20 * np.mean((soft - curve[200:]) ** 2) < np.mean((hard - curve[200:]) ** 2) < 0.03


def test_the_25_questions_follow_their_definition():
    c = np.linspace(0, 1, 7)
    expected = [c, c**2, c**4, c**8, 1 - (1 - c) ** 2, 1 - (1 - c) ** 4, 1 - (1 - c) ** 8]
    for count, width in (3, 1 / 3), (5, 0.2), (10, 0.1):
        expected += [np.exp(-((c - centre) ** 2) / (2 * width**2)) for centre in np.linspace(0, 1, count)]
    np.testing.assert_allclose(grades(2 + 6 * c, 2, 8).T, expected, atol=1e-12)


def test_an_undefined_value_answers_no_to_every_question():
    assert not grades(np.array([np.nan]), 2, 8).any()
    x = np.r_[np.linspace(1, 9, 40), [np.nan] * 10][:, None]
    tree = SoftTreeRegressor(overlap=True).fit(x, np.nan_to_num(x[:, 0], nan=-5))
    np.testing.assert_allclose(tree.predict([[np.nan], [5]]), [-5, 5], atol=0.1)


def test_a_value_beyond_the_training_range_counts_as_its_end():
    x = np.linspace(2, 8, 30)[:, None]
    tree = SoftTreeRegressor().fit(x, 3 * x[:, 0])
    np.testing.assert_allclose(tree.predict([[-100], [2], [8], [1e9]]), [6, 6, 24, 24])


def test_shrinkage_draws_siblings_together_by_the_ridge_formula():
    x = np.repeat([[0], [1]], 10, axis=0)
    tree = SoftTreeRegressor(shrinkage=5, mdl_factor=0).fit(x, 4 * x[:, 0])
    np.testing.assert_allclose(tree.predict([[0], [1]]), [1, 3])


def test_overlap_fits_added_effects_with_one_split_each():
    x = np.random.default_rng(0).random((400, 6)) < 0.5
    y = x @ np.arange(1.0, 7)
    overlapping = SoftTreeRegressor(overlap=True, max_leaves=7).fit(x, y)
    np.testing.assert_allclose(overlapping.predict(x), y, atol=1e-8)
    assert np.std(SoftTreeRegressor(max_leaves=7).fit(x, y).predict(x) - y) > 1


def test_a_weight_counts_as_that_many_copies():
    rng = np.random.default_rng(1)
    x, weights = rng.random((60, 3)), rng.integers(0, 4, 60)
    y = np.sin(5 * x[:, :2]) + rng.normal(0, 0.1, (60, 2))
    weighted = SoftTreeRegressor(max_leaves=8).fit(x, y, weights)
    copied = SoftTreeRegressor(max_leaves=8).fit(x.repeat(weights, 0), y.repeat(weights, 0))
    np.testing.assert_allclose(weighted.predict(x), copied.predict(x), atol=1e-8)


@pytest.mark.parametrize("x", [np.ones((1, 2)), np.empty((9, 0)), np.full((9, 1), np.nan), np.eye(9) * 3])
def test_a_constant_target_gets_one_leaf(x):
    tree = SoftTreeRegressor().fit(x, np.full(len(x), 0.1))
    assert tree.leaves == 1
    np.testing.assert_allclose(tree.predict(x), 0.1)


def test_the_tree_prints_its_questions_and_means():
    x = np.array([(stressed, place) for stressed in (0, 1) for place in range(1, 10)])
    tree = SoftTreeRegressor().fit(x, np.where(x[:, 0], 50 + x[:, 1], 2))
    assert tree.describe(["stressed", "place"]).splitlines() == [
        "stressed?",
        "|- yes: place rising from 1 to 9?",
        "|  |- yes: 59",
        "|  `- no: 51",
        "`- no: 2",
    ]
    np.testing.assert_allclose(tree.memberships([[1, 3]]), [[0, 0.75, 0.25]])


@pytest.mark.parametrize(
    ("options", "arguments", "message"),
    [
        ({}, ([1, 2], [1, 2]), r"x has shape \(2,\)"),
        ({}, ([[1], [2]], [1]), r"y has shape \(1,\)"),
        ({}, ([[1], [2]], [1, np.nan]), r"y\[1\] is nan"),
        ({}, ([[1], [np.inf]], [1, 2]), r"x\[1, 0\] is inf"),
        ({}, ([[1], [2]], [1, 2], [1, -1]), r"weights\[1\] is -1"),
        ({}, ([[1], [2]], [1, 2], [0, 0]), "all 0"),
        ({"columns": "answers"}, ([[1], [2]], [1, 2]), "from 0 to 1"),
        ({"max_leaves": 0}, ([[1], [2]], [1, 2]), "max_leaves is 0"),
    ],
)
def test_bad_input_is_named(options, arguments, message):
    with pytest.raises(ValueError, match=message):
        SoftTreeRegressor(**options).fit(*arguments)


def test_prediction_needs_a_fit_to_the_same_columns():
    with pytest.raises(ValueError, match="call fit"):
        SoftTreeRegressor().predict([[1]])
    with pytest.raises(ValueError, match="fitted to 1"):
        SoftTreeRegressor().fit([[1], [2]], [1, 2]).predict([[1, 2]])
