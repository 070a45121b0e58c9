import numpy as np
import pytest
from engine_models import smooth_predictions

from spssx._workers import Workers
from spssx.fitting._networks._descent import fit_networks, slopes
from spssx.fitting._networks._layers import LAYERS, forward, shapes

LENGTH, UTTERANCES = 20, 200


def random_case(seed):
    rng = np.random.default_rng(seed)
    weights = [0.5 * rng.standard_normal(shape) for shape in shapes(4, 3, 2)]
    return rng, weights, rng.standard_normal((23, 4)), np.repeat([0, 1, 2], [12, 1, 10])


@pytest.mark.parametrize("seed", range(3))
def test_slopes_match_finite_differences(seed):
    rng, weights, x, utterance = random_case(seed)
    dropout, targets, weight = 2.0 * (rng.random((LAYERS + 1, 23, 3)) > 0.3), *rng.random((2, 23, 2))

    def error(index, change):
        moved = [matrix + change if i == index else matrix for i, matrix in enumerate(weights)]
        return np.sum(weight * (forward(moved, x, utterance, dropout)[0] - targets) ** 2) / 2

    for index, slope in enumerate(slopes(weights, x, utterance, dropout, targets, weight)):
        change = 1e-7 * rng.standard_normal(slope.shape)
        assert np.vdot(slope, change) == pytest.approx(
            (error(index, change) - error(index, -change)) / 2, 1e-4
        )


def test_utterances_in_one_batch_do_not_see_each_other():
    _, weights, x, utterance = random_case(0)
    alone = [forward(weights, x[utterance == u], utterance[utterance == u])[0] for u in range(3)]
    np.testing.assert_allclose(forward(weights, x, utterance)[0], np.vstack(alone), atol=1e-12)


def echo(answers):
    """A phone's own first answer, and the second answer of the phone three before it."""
    before = np.pad(answers >> 1 & 1, ((0, 0), (3, 0)))[:, :-3]
    return np.stack([answers & 1, 5 + 2 * before], axis=-1).astype(float)


@pytest.fixture(scope="module")
def networks():
    answers = np.random.default_rng(0).integers(8, size=(UTTERANCES, LENGTH), dtype=np.uint64)
    targets, offsets = echo(answers).reshape(-1, 2), LENGTH * np.arange(UTTERANCES + 1)
    return fit_networks(answers.reshape(-1, 1), targets, np.ones_like(targets), offsets, 2, Workers(2))


def test_stored_networks_know_what_only_a_neighbour_answers(networks):
    answers = np.random.default_rng(1).integers(8, size=(1, LENGTH), dtype=np.uint64)
    found = smooth_predictions("network", networks.arrays(), answers.T)
    np.testing.assert_allclose(found, echo(answers)[0], atol=0.25)


def test_the_engine_runs_the_networks_as_training_does(networks, both_paths):
    answers = np.random.default_rng(2).integers(8, size=(37, 1), dtype=np.uint64)
    x = (answers >> networks.questions.astype(np.uint64) & 1).astype(float)
    each = zip(
        *(code * scale for code, scale in zip(networks.codes, networks.scales, strict=True)), strict=True
    )
    expected = networks.mean + networks.unit * np.mean([forward(w, x, np.zeros(37))[0] for w in each], axis=0)
    np.testing.assert_allclose(smooth_predictions("network", networks.arrays(), answers), expected, atol=1e-4)


@pytest.mark.parametrize("name", ["questions", "code0", "code3", "scale5"])
def test_arrays_that_do_not_fit_together_are_refused(networks, name):
    arrays = networks.arrays()
    with pytest.raises(ValueError, match="does not fit"):
        smooth_predictions("network", arrays | {name: arrays[name][1:]}, np.zeros((1, 1), np.uint64))
