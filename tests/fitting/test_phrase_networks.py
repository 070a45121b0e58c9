"""The small networks of a forest, over the phones of an utterance."""

import numpy as np
import pytest
from engine_models import smooth_predictions

from spssx._workers import Workers
from spssx.fitting._forest._phrase_networks import BLOCKS, fit_networks, phrase_network
from spssx.fitting._networks._layers import Pass

LENGTH, UTTERANCES = 20, 200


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
    found = smooth_predictions("network", networks, answers.T)
    np.testing.assert_allclose(found, echo(answers)[0], atol=0.25)


def test_the_engine_runs_the_networks_as_training_does(networks, both_paths):
    answers = np.random.default_rng(2).integers(8, size=(37, 1), dtype=np.uint64)
    x = (answers >> networks["questions"].astype(np.uint64) & 1).astype(np.float32)
    matrices = [networks[f"code{index}"] * networks[f"scale{index}"] for index in range(BLOCKS + 2)]
    each = [phrase_network(own).forward(x, Pass(np.array([0, 37])))[0] for own in zip(*matrices, strict=True)]
    expected = networks["mean"] + networks["unit"] * np.mean(each, axis=0)
    np.testing.assert_allclose(smooth_predictions("network", networks, answers), expected, atol=1e-4)


@pytest.mark.parametrize("name", ["questions", "code0", "code3", "scale5"])
def test_arrays_that_do_not_fit_together_are_refused(networks, name):
    with pytest.raises(ValueError, match="does not fit"):
        smooth_predictions("network", networks | {name: networks[name][1:]}, np.zeros((1, 1), np.uint64))
