import numpy as np
import pytest
from engine_models import forest_predictions
from toy_answers import packed, problem

from spssx._core import tree as kernels
from spssx.fitting._forest._growth import ForestRules, Samples, grow_forest


def squared_error(targets, weight):
    return weight @ ((targets - np.average(targets, axis=0, weights=weight)) ** 2).sum(axis=1)


@pytest.mark.parametrize("outputs", [1, 7, 8, 40])
def test_with_every_question_tried_each_split_is_the_best_one(both_paths, outputs):
    answers, targets, weight, _ = problem(outputs, outputs=outputs)
    question, no, yes, gain = kernels.grow_random(packed(answers), targets, weight, 1.0, 6.0, 1e-9, 0)
    members = {0: np.ones(len(targets), bool)}
    assert len(question) > 10
    for node, asked in enumerate(question):
        here = members[node]
        gains = [
            squared_error(targets[here], weight[here])
            - sum(squared_error(targets[s], weight[s]) for s in sides)
            for sides in ((here & column, here & ~column) for column in answers.T)
            if min(weight[side].sum() for side in sides) >= 6
        ]
        assert gain[node] == pytest.approx(max(gains), rel=1e-3)
        members[yes[node]], members[no[node]] = here & answers[:, asked], here & ~answers[:, asked]


def test_a_split_tries_the_given_share_of_questions():
    answers = np.random.default_rng(0).random((60, 256)) < 0.5
    targets, weight = answers[:, :1].astype(np.float32), np.ones(60, np.float32)
    roots = [
        kernels.grow_random(packed(answers), targets, weight, 0.25, 9, 0, seed)[0][0] for seed in range(400)
    ]
    assert np.mean(np.equal(roots, 0)) == pytest.approx(0.25, abs=0.06)


@pytest.mark.parametrize("outputs", [3, 15])
def test_unshrunk_contrasts_add_up_to_the_leaf_means(both_paths, outputs):
    answers, targets, weight, _ = problem(1, outputs=outputs)
    samples = Samples(packed(answers), targets, weight, np.eye(outputs), np.full(outputs, 1e-3))
    grown = grow_forest(samples, ForestRules(1, 0.5, 4, 1, 0), 0)
    predicted = forest_predictions(grown.trees, samples.answers)
    np.testing.assert_allclose(predicted, grown.predictions, atol=5e-3)
    leaves, leaf = np.unique(predicted, axis=0, return_inverse=True)
    assert len(leaves) > 10
    for index, value in enumerate(leaves):
        mean = np.average(targets[leaf == index], axis=0, weights=weight[leaf == index])
        np.testing.assert_allclose(value, mean, atol=0.02)


def test_many_trees_predict_held_out_samples_better_than_one():
    answers, targets, weight, clean = problem(2, rows=500, noise=0.7)
    weight[300:] = 0
    samples = Samples(packed(answers), targets, weight, np.eye(3), np.full(3, 0.5))
    one, many = (grow_forest(samples, ForestRules(trees, 0.25, 3, 2, 4), 0) for trees in (1, 40))
    errors = [np.mean((grown.predictions - clean)[300:] ** 2) for grown in (one, many)]
    assert errors[1] < errors[0] / 2
    targets[300:] = 1000
    np.testing.assert_array_equal(
        grow_forest(samples, ForestRules(40, 0.25, 3, 2, 4), 0).predictions, many.predictions
    )


def test_a_stored_forest_predicts_the_same_and_a_damaged_one_raises():
    answers, targets, weight, _ = problem(3)
    samples = Samples(packed(answers), targets, weight, np.eye(3), np.ones(3))
    grown = grow_forest(samples, ForestRules(5, 0.25, 3, 2, 2), 0)
    trees, records = grown.trees, grown.trees["records"]
    np.testing.assert_allclose(forest_predictions(trees, samples.answers), grown.predictions, atol=3e-3)
    for damage in (
        {"records": np.full_like(records, 255)},
        {"records": np.where(np.arange(len(records)) == 3, 127, records).astype(np.uint8)},
    ):
        with pytest.raises(ValueError, match="does not exist"):
            forest_predictions(trees | damage, samples.answers)
    with pytest.raises(ValueError, match="do not fit together"):
        forest_predictions(trees | {"roots": trees["roots"] + len(records)}, samples.answers)
