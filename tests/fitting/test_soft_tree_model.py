from dataclasses import asdict, replace

import numpy as np
import pytest
from engine_models import altered, fitted, fitter
from toy import PLAIN_HZ, STRESSED_HZ, contexts_of

import spssx
from spssx._workers import Workers
from spssx.fitting._soft_tree._fitter import SoftTreeFitter
from spssx.fitting._soft_tree._options import SoftTreeOptions
from spssx.voice._model import StreamModel

PHONES, STRESSES = ["pau", *"mamimamimu", "pau"], [0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0]
STATES = [f"state{state}" for state in range(5)]
SMALL = {"min_phones": 3, "mdl_factor": 1}
SHORT_AND_CLEAN = {"level_utterances": False, "shrinkage": 0.1}


def fit(data, stream, **options):
    return fitted("soft-tree", data, stream, **SMALL | options)


def squared_errors(model, data, key):
    moments = data.moments[key]
    return moments.variance + (moments.mean - model.states(data.contexts).mean) ** 2


@pytest.mark.parametrize("options", [SHORT_AND_CLEAN, asdict(SoftTreeOptions())], ids=["recipe", "paper"])
def test_it_learns_stress_and_declination(train_toy, tmp_path, options):
    train_toy(model="soft-tree", config={"pitch": options | SMALL}).save(tmp_path / "soft.spssx")
    parts = spssx.Voice.load(tmp_path / "soft.spssx")._parts
    assert {s: m.name for s, m in parts.models.items() if m.name != "hsmm"} == {"pitch": "soft-tree"}
    mean = parts.models["pitch"].states(parts.questions.ask(contexts_of(PHONES, STRESSES))).mean
    truth = np.where(STRESSES, STRESSED_HZ, PLAIN_HZ) * 2 ** (-np.arange(len(PHONES)) / 60)
    np.testing.assert_allclose(np.exp(mean[2:-1:2, 2, 0]), truth[2:-1:2], rtol=0.02)
    assert np.any(parts.models["pitch"].stored["state2"]["factor"] >= 0)


def test_every_stream_can_use_every_extension(train_toy, toy_voice):
    table = {"model": "soft-tree", "overlap": True, "shrinkage": 0.5, "variance": "tree", "max_leaves": 20}
    config = {stream: table | SMALL for stream in SoftTreeFitter.streams}
    config["pitch"] |= {"contour": True, "level_utterances": True}
    voice, labels = train_toy(model="soft-tree", config=config), contexts_of(PHONES, STRESSES)
    ours, theirs = (each.speak_labels(labels).samples for each in (voice, toy_voice))
    assert len(ours) == pytest.approx(len(theirs), rel=0.1)
    assert np.std(ours) == pytest.approx(np.std(theirs), rel=0.3)


def test_voicing_is_left_to_a_hard_tree(train_toy):
    with pytest.raises(spssx.InputError, match="cannot model voicing"):
        train_toy(config={"voicing": {"model": "soft-tree"}})


def test_the_tied_covariance_is_the_mean_squared_error(toy_data):
    model, count = fit(toy_data, "duration"), toy_data.moments["duration"].count
    expected = (count * squared_errors(model, toy_data, "duration")).sum(axis=0) / count.sum(axis=0)
    variance = model.states(toy_data.contexts).variance
    assert np.all(variance == variance[0])
    np.testing.assert_allclose(variance[0], np.maximum(expected, 0.25), rtol=0.05)


def test_a_variance_tree_raises_the_likelihood(toy_data):
    def likelihood(model):
        variance, errors = (
            model.states(toy_data.contexts).variance,
            squared_errors(model, toy_data, "spectrum"),
        )
        return -np.sum(toy_data.moments["spectrum"].count * (np.log(variance) + errors / variance))

    tied, free = (fit(toy_data, "spectrum", variance=kind, max_leaves=8) for kind in ("tied", "tree"))
    assert likelihood(free) > likelihood(tied) + 100


def test_refitting_keeps_the_trees_and_follows_the_new_moments(toy_data):
    model, pitch = fit(toy_data, "pitch"), toy_data.moments["pitch"]
    higher = replace(toy_data, moments={"pitch": replace(pitch, mean=pitch.mean + 1)})
    refitted = StreamModel(
        "pitch", fitter("soft-tree", "pitch", **SMALL | {"max_leaves": 1}).stored(higher, model)
    )
    for state in STATES:
        np.testing.assert_array_equal(refitted.stored[state]["question"], model.stored[state]["question"])
    np.testing.assert_allclose(
        refitted.states(toy_data.contexts).mean, model.states(toy_data.contexts).mean + 1, atol=1e-3
    )


def test_levelling_ignores_the_key_of_each_recording(toy_data):
    pitch, lengths = toy_data.moments["pitch"], np.diff(toy_data.phone_offsets)
    keys = np.repeat(np.random.default_rng(0).normal(0, 0.2, len(lengths)), lengths)[:, None, None] * [
        1,
        0,
        0,
    ]
    moved = replace(toy_data, moments={"pitch": replace(pitch, mean=pitch.mean + keys)})
    plain = fit(toy_data, "pitch", level_utterances=True, max_leaves=4)
    levelled = fit(moved, "pitch", level_utterances=True, max_leaves=4)
    for old, new in ((plain.stored[state]["means"], levelled.stored[state]["means"]) for state in STATES):
        np.testing.assert_allclose(new - new[0], old - old[0], atol=1e-4)


def test_means_stay_within_those_of_training(toy_data):
    model = fit(toy_data, "pitch")
    wild = altered(model, "state2/means", lambda means: 50 * means)
    assert wild.states(toy_data.contexts).mean.max() <= toy_data.moments["pitch"].mean.max()


def test_the_model_does_not_depend_on_the_jobs(toy_data):
    one, three = (fit(replace(toy_data, workers=Workers(jobs)), "pitch").stored for jobs in (1, 3))
    np.testing.assert_equal(one, three)


@pytest.mark.parametrize("name", ["state1/means", "state4/variances", "state0/parent", "state2/bounds"])
def test_arrays_that_do_not_fit_are_refused(toy_data, name):
    model = fit(toy_data, "pitch")
    with pytest.raises(ValueError, match="does not fit"):
        altered(model, name, lambda array: array[1:])
