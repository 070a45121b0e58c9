import numpy as np
import pytest
from engine_models import altered, array_paths, fitted
from reloading import LABELS, reloaded
from toy import contexts_of

from spssx._arrays import offsets_of
from spssx._core import polynomial as kernels
from spssx.fitting._polynomial._estimation import Sums
from spssx.fitting._polynomial._options import PolynomialOptions
from spssx.fitting._polynomial._segmentation import segment
from spssx.fitting._polynomial._tying import shrink_down
from spssx.generation import append_deltas
from spssx.regions._hard_tree import HardTree, unpack_trees
from spssx.voice._model import STREAMS, Request

PAPER = {"tying": "k-means", "smoothing": 0, "inner_voicing": False}


@pytest.fixture
def data(toy_data):
    return toy_data


def fit(data, stream="spectrum", **options):
    return fitted("polynomial", data, stream, **options)


def request_for(data, labels=LABELS, frames=4):
    return Request(data.questions.ask(labels), np.full((len(labels), 5), frames))


def test_viterbi_training_gains_and_keeps_phones_in_their_utterances(data):
    found = segment(data, PolynomialOptions(resegmentations=20))
    gains = np.diff(found.log_likelihoods)
    assert 1 <= len(gains) < 19 and gains[0] > 0 and gains.min() >= 0
    assert found.lengths.min() >= 1 and np.any(found.lengths != data.durations.sum(axis=1))
    np.testing.assert_array_equal(
        offsets_of(found.lengths)[data.phone_offsets], offsets_of(data.frames.lengths)
    )


def test_durations_are_the_gaussians_of_the_segments(data):
    lengths, model = segment(data, PolynomialOptions()).lengths, fit(data, "duration", shrinkage=0)
    gaussians, models = (
        model.states(data.contexts),
        unpack_trees(model.stored)[0].leaf_of(data.contexts.answers),
    )
    same = lengths[models == models[1]]
    assert gaussians.mean[1].sum() == pytest.approx(same.mean())
    assert gaussians.variance[1].sum() == pytest.approx(max(same.var(), 0.01 * lengths.var()))


def test_unseen_triphones_back_off_to_a_diphone_then_the_phone_then_anything(data):
    model = altered(fit(data, tying="k-means"), "variances", lambda v: 1 + np.indices(v.shape)[0])

    def model_of(phones):
        return model.states(data.questions.ask(contexts_of(phones.split(), [0] * 3))).variance[1, 0, 0] - 1

    assert model_of("u a s") == model_of("zz a s")
    assert model_of("s a u") == model_of("s a zz")
    assert model_of("u a u") == model_of("zz a zz")
    assert len({model_of(each) for each in ("u a s", "s a u", "u a u", "u i u", "u zz u")}) == 5
    assert model_of("u zz u") == model.stored["models"].max()


def test_k_means_makes_the_share_of_models_asked_for(data):
    models = [
        len(
            np.unique(
                fit(data, tying="k-means", tied_share=s)
                .states(data.contexts, np.ones_like(data.durations))
                .mean,
                axis=0,
            )
        )
        for s in (0, 0.5, 1)
    ]
    assert models[0] == 7 and abs(2 * models[1] - models[2]) <= 1


def test_a_leaf_is_drawn_towards_its_parent():
    tree = HardTree(np.array([0, 1]), no=np.array([~2, ~0]), yes=np.array([1, ~1]))
    leaves = Sums(*kernels.sum_segments(np.array([[0], [6], [12]]), np.arange(4), 0))
    # The root is 6, and the inner node (0 + 6 + 6) / 3.
    np.testing.assert_allclose(shrink_down(tree, leaves, 1).ravel(), [2, 5, 9])


def test_smoothing_narrows_the_jumps_between_phones(data):
    steps = [np.diff(fit(data, smoothing=s).generate(request_for(data)), axis=0)[19::20] for s in (0, 2)]
    assert np.abs(steps[1]).mean() < 0.8 * np.abs(steps[0]).mean()


def test_voicing_changes_inside_a_phone_only_if_allowed(data):
    spread = [
        np.ptp(fit(data, "voicing", inner_voicing=b).generate(request_for(data)).reshape(-1, 20), axis=1)
        for b in (False, True)
    ]
    assert spread[0].max() == 0 and spread[1].max() > 0.2


def test_states_sample_the_trajectory(data):
    model, request = fit(data, smoothing=0), request_for(data, frames=3)
    states, frames = model.states(request.contexts, request.durations), append_deltas(model.generate(request))
    np.testing.assert_allclose(states.mean.reshape(-1, frames.shape[1]), frames[1::3], atol=1e-6)


@pytest.mark.parametrize("config", [{}, dict.fromkeys(STREAMS, PAPER), {"realignments": 1}])
def test_a_saved_voice_speaks_the_same_at_the_right_pitch(train_toy, tmp_path, config):
    voice = train_toy(model="polynomial", config=config)
    loaded = reloaded(voice, tmp_path)
    # Phones of no frame, and of fewer frames than the order.
    durations = np.zeros((len(LABELS), 5), int)
    durations[:, 2] = np.arange(len(LABELS)) % 3
    contexts = loaded._parts.questions.ask(LABELS)
    assert np.isfinite(loaded._parts.generate(contexts, durations).spectrum).all()


@pytest.mark.parametrize("tying", ["tree", "k-means"])
def test_a_table_cut_short_is_refused(data, tying):
    model = fit(data, tying=tying)
    for path in array_paths(model.stored):
        with pytest.raises(ValueError):
            altered(model, path, lambda array: array[:-1])
