import numpy as np
import pytest

from spssx.regions import HardTreeRegressor, SoftTreeRegressor


def steps(x):
    return 2.0 * (x[:, 0] > 0.3) + (x[:, 0] > 0.3) * (x[:, 1] > 0.6)


@pytest.mark.parametrize("scale, offset", [(1, 0), (1e-6, 0), (1, 1e8)])
def test_steps_are_found_in_noise_whatever_their_units(scale, offset):
    rng = np.random.default_rng(0)
    x = rng.integers(11, size=(600, 3)) / 10
    tree = HardTreeRegressor(mdl_factor=2).fit(x, offset + scale * (steps(x) + rng.normal(0, 0.1, 600)))
    assert tree.leaves == 3
    np.testing.assert_allclose((tree.predict(x) - offset) / scale, steps(x), atol=0.03)


def test_a_small_exact_step_is_found_beside_a_large_one():
    x = np.arange(40.0)[:, None]
    y = 100.0 * (x > 9) + (x > 29)
    tree = HardTreeRegressor().fit(x, y)
    assert tree.leaves == 3
    np.testing.assert_allclose(tree.predict(x), y)


def test_leaves_hold_weighted_means_within_the_limits():
    rng = np.random.default_rng(1)
    x, weights = rng.random((700, 2)), rng.integers(4, size=700)
    y = np.stack([np.sin(6 * x[:, 0]), x[:, 1]], axis=1)
    tree = HardTreeRegressor(max_leaves=9, min_count=40).fit(x, y, weights)
    members = tree.memberships(x)
    assert members.shape == (700, 9) and (members.sum(axis=1) == 1).all() and (weights @ members >= 40).all()
    np.testing.assert_allclose(
        tree.predict(x), members @ ((members.T * weights) @ y / (weights @ members)[:, None])
    )


def test_it_describes_thresholds_and_undefined_values():
    x = np.repeat([np.nan, 1, 3], 9)[:, None]
    tree = HardTreeRegressor().fit(x, np.repeat([9.0, 0, 1], 9))
    assert tree.describe(["n"]) == "n defined?\n|- yes: n > 2?\n|  |- yes: 1\n|  `- no: 0\n`- no: 9"
    assert tree.predict([[np.nan], [-5], [70]]).tolist() == [9, 0, 1]


@pytest.mark.parametrize("x, y", [(np.zeros((4, 0)), [1, 2, 3, 6]), (np.eye(4), [3] * 4), ([[1.0]], [3])])
def test_with_nothing_to_ask_or_to_explain_it_predicts_the_mean(x, y):
    tree = HardTreeRegressor().fit(x, y)
    assert tree.describe() == "3" and tree.predict(x).tolist() == [3] * len(y)


@pytest.mark.parametrize("kind", [HardTreeRegressor, SoftTreeRegressor])
def test_both_trees_refuse_the_same_mistakes(kind):
    x, y = np.eye(3), np.arange(3.0)
    for attempt, message in [
        (lambda: kind().predict(x), "call fit first"),
        (lambda: kind(max_leaves=0).fit(x, y), f"{kind.__name__}: max_leaves is 0"),
        (lambda: kind().fit(x, [0, np.nan, 1]), r"y\[1\] is nan"),
        (lambda: kind(columns="answers").fit(2 * x, y), r"x\[0, 0\] is 2"),
        (lambda: kind().fit(x, y).predict(x[:, :2]), "x has 2 columns"),
    ]:
        with pytest.raises(ValueError, match=message):
            attempt()
