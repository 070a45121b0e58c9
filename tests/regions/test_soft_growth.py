import numpy as np
import pytest

from spssx._core.soft_tree import grades
from spssx.regions._hard_growth import grow_tree
from spssx.regions._moments import Moments
from spssx.regions._soft_growth import Askable, SoftGrowth, SoftRules, grow_soft_tree
from spssx.regions._soft_means import leaf_means
from spssx.regions._soft_tree import SoftTree


def askable(hard, numbers):
    padded = np.pad(hard, ((0, 0), (0, -hard.shape[1] % 64)))
    return Askable(np.packbits(padded, axis=1, bitorder="little").view(np.uint64), hard.shape[1], numbers)


def problem(seed, groups=1, dimensions=3, size=150, questions=9):
    rng = np.random.default_rng(seed)
    numbers = rng.integers(1, 12, (size, 2)).astype(float)
    hard = np.c_[rng.random((size, questions - 1)) < 0.4, numbers[:, 0] <= 4]
    mean = np.sin(numbers @ rng.random((2, dimensions)) / 2) + hard @ rng.normal(
        0, 0.5, (questions, dimensions)
    )
    numbers[rng.random(size) < 0.1, 1] = np.nan
    count = rng.uniform(0.5, 4, (size, groups))
    count[:, 1:] *= rng.random((size, groups - 1)) < 0.8
    return hard, numbers, Moments(count, mean, rng.uniform(0, 0.1, mean.shape))


def all_answers(hard, numbers):
    soft = [grades(c, np.nanmin(c), np.nanmax(c)) for c in numbers.T]
    return np.hstack([hard, *soft])


def dense_fit(columns, moments, ridge):
    """The log-likelihood and the predictions of a fresh least-squares fit; column 0 is not shrunk."""
    design, likelihood, predictions = np.transpose(columns), 0, []
    for count, y, spread in zip(
        *np.broadcast_arrays(moments.count.T, moments.mean.T, moments.variance.T), strict=True
    ):
        a = np.r_[design * np.sqrt(count)[:, None], np.sqrt(ridge) * np.eye(len(columns))[1:]]
        b = np.r_[y * np.sqrt(count), np.zeros(len(columns) - 1)]
        solution = np.linalg.lstsq(a, b, rcond=1e-9)[0]
        likelihood -= count.sum() / 2 * np.log(((a @ solution - b) ** 2).sum() + count @ spread)
        predictions.append(design @ solution)
    return likelihood, np.transpose(predictions)


def step_column(membership, answer, moments):
    return membership * (answer - np.average(answer, weights=membership * moments.count[:, 0]))


@pytest.mark.parametrize(
    ("groups", "dimensions", "ridge", "overlap"),
    [(1, 5, 0, False), (3, 3, 0, True), (6, 6, 2.5, False), (2, 2, 1, True)],
)
def test_gains_and_means_equal_those_of_a_dense_refit(both_paths, groups, dimensions, ridge, overlap):
    hard, numbers, moments = problem(groups, groups, dimensions)
    samples, answers = askable(hard, numbers), all_answers(hard, numbers)
    growth = SoftGrowth(samples, moments, SoftRules(0, 9, 2, ridge, overlap))
    nodes, columns, made = [np.ones(len(hard))], [np.ones(len(hard))], []
    for _ in range(9):
        node, question, gain = growth.grower.best()
        assert gain == pytest.approx(growth.grower.gains().max(), rel=1e-7)
        assert growth.advance()
        made.append((node, question))
        columns.append(step_column(nodes[node], answers[:, question], moments))
        nodes += [nodes[node] * (1 - answers[:, question]), nodes[node] * answers[:, question]]

    before, predictions = dense_fit(columns, moments, ridge)
    gains, tree = growth.grower.gains(), growth.tree()
    for node, question in np.random.default_rng(0).integers(0, gains.shape, (100, 2)).tolist():
        yes = nodes[node] * answers[:, question]
        allowed = min(moments.count[:, 0] @ yes, moments.count[:, 0] @ (nodes[node] - yes)) >= 2
        expected = 0
        if allowed and (node, question) not in made and (overlap or node in tree.leaf_nodes):
            z = step_column(nodes[node], answers[:, question], moments)
            expected = dense_fit([*columns, z], moments, ridge)[0] - before
        assert gains[node, question] == pytest.approx(expected, rel=1e-6, abs=1e-8)
    np.testing.assert_allclose(tree.node_memberships(samples.answers, numbers).T, nodes, atol=1e-12)
    means = leaf_means(tree, samples, moments, ridge)
    np.testing.assert_allclose(tree.blend(samples.answers, numbers, means), predictions, atol=1e-6)


@pytest.mark.parametrize("groups", [1, 3])
def test_hard_questions_alone_grow_the_hard_growers_tree(both_paths, groups):
    hard, numbers, moments = problem(7, groups, size=900, questions=130)
    samples, variance = askable(hard, numbers[:, :0]), np.array([2.0, 4, 7])
    soft = grow_soft_tree(samples, moments, SoftRules(1, 900, 20, variance=variance))
    tree = grow_tree(samples.answers, moments, variance, tied=True, mdl_factor=1, min_occupancy=20)
    leaf = soft.memberships(samples.answers, samples.numbers).argmax(axis=1)
    pairs = set(zip(leaf, tree.leaf_of(samples.answers), strict=True))
    assert len(pairs) == soft.leaves == tree.leaves > 30
    assert sorted(soft.question) == sorted(tree.question)


def test_means_solve_the_normal_equations_of_the_leaves():
    hard, numbers, moments = problem(3)
    samples = askable(hard, numbers)
    tree = grow_soft_tree(samples, moments, SoftRules(0, 12, 2))
    memberships = tree.memberships(samples.answers, numbers)
    weighted = memberships.T * moments.count.T
    np.testing.assert_allclose(memberships.sum(axis=1), 1)
    expected = np.linalg.solve(weighted @ memberships, weighted @ moments.mean)
    np.testing.assert_allclose(leaf_means(tree, samples, moments), expected, atol=1e-6)


@pytest.mark.parametrize("overlap", [False, True])
def test_collinear_candidates_are_never_chosen(both_paths, overlap):
    rng = np.random.default_rng(0)
    value = rng.integers(0, 6, 300)
    samples = askable(np.c_[value < 2, value >= 2, value < 9], np.c_[value, 3 * value].astype(float))
    moments = Moments(np.ones((300, 1)), rng.normal(value, 1)[:, None], np.zeros((300, 1)))
    tree = grow_soft_tree(samples, moments, SoftRules(0, 50, 0, overlap=overlap))
    assert tree.splits == 5
    predicted = tree.blend(samples.answers, samples.numbers, leaf_means(tree, samples, moments))
    expected = np.bincount(value, moments.mean[:, 0]) / np.bincount(value)
    np.testing.assert_allclose(predicted[:, 0], expected[value], atol=1e-5)


def test_growth_stops_when_no_gain_pays_for_its_description():
    hard, numbers, moments = problem(5)
    growth = SoftGrowth(askable(hard, numbers), moments, SoftRules(2, 100, 1))
    gains = [growth.grower.best()[2]]
    while growth.advance():
        gains.append(growth.grower.best()[2])
    assert min(gains[:-1]) > 2 * 3 / 2 * np.log(moments.count.sum()) >= gains[-1]


def test_a_child_that_never_saw_a_dimension_takes_its_parents_mean():
    side = np.arange(40) < 20
    samples = askable(side[:, None], np.empty((40, 0)))
    moments = Moments(np.c_[np.ones(40), side], np.c_[side, 7 * side].astype(float), np.zeros((40, 2)))
    tree = grow_soft_tree(samples, moments, SoftRules(1, 5, 1))
    np.testing.assert_allclose(leaf_means(tree, samples, moments), [[0, 7], [1, 7]], atol=1e-8)


def test_a_state_without_frames_gets_one_leaf():
    hard, numbers, moments = problem(0)
    empty = Moments(0 * moments.count, 0 * moments.mean, 0 * moments.variance)
    tree = grow_soft_tree(askable(hard, numbers), empty, SoftRules(1, 5, 1))
    assert leaf_means(tree, askable(hard, numbers), empty).tolist() == [[0, 0, 0]]


@pytest.mark.parametrize(("node", "question"), [(-1, 0), (1, 0), (0, -1), (0, 10**6)])
def test_a_split_that_is_no_candidate_is_refused(node, question):
    hard, numbers, moments = problem(0)
    with pytest.raises(ValueError, match="node"):
        SoftGrowth(askable(hard, numbers), moments, SoftRules(0, 3, 1)).grower.split(node, question)


@pytest.mark.parametrize(("name", "value"), [("parent", 99), ("question", -1), ("low", np.nan)])
def test_a_damaged_tree_is_refused(name, value):
    hard, numbers, moments = problem(0)
    arrays = grow_soft_tree(askable(hard, numbers), moments, SoftRules(0, 3, 1)).arrays()
    arrays[name][1] = value
    with pytest.raises(ValueError, match="does not exist"):
        SoftTree.from_arrays(arrays).memberships(askable(hard, numbers).answers, numbers)
