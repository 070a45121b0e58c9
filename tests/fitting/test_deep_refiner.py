"""The base's refiner: its gradients, its sharpening, and how the engine runs it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import convolve1d, gaussian_filter1d

import spssx
from spssx.audio._cepstrum import log_amplitude, log_gain
from spssx.audio._fine_analysis import fine_spec
from spssx.fitting._networks._layers import Pass
from spssx.fitting._networks._storing import read_layers
from spssx.fitting._pretrained._refining import DeepRefiner, Rows, deep_taps
from spssx.fitting._pretrained._sharpening import Sharpening
from spssx.fitting._refiner._network import inputs_of
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import vocode

TEXT = "The engine refines a long sentence in runs of frames, and no one should hear where two runs meet."


@pytest.fixture(scope="module")
def voice():
    return spssx.Voice.load()


def error(samples, expected):
    return np.linalg.norm(samples - expected) / np.linalg.norm(expected)


def with_network(voice, **changes):
    refiner = voice._parts.refiner
    return spssx.Voice(replace(voice._parts, refiner=refiner | {"network0": refiner["network0"] | changes}))


def test_the_gradient_matches_finite_differences():
    rng = np.random.default_rng(0)
    refiner = DeepRefiner.random(2, 4, 6)
    inputs, targets = (rng.standard_normal(shape, np.float32) for shape in ((20, len(deep_taps(4))), (40, 6)))
    batch = Rows(np.array([1, 0]), np.array([0, 8, 20]), inputs, targets, rng.random(40, np.float32))
    _, gradients = refiner.loss(batch, rng)
    for array in refiner.layers.dense(0).matrix, refiner.layers.dense(-1).bias, refiner.speakers:
        length = np.linalg.norm(gradient := gradients.of(array))
        array += 0.01 * gradient / length
        above = refiner.loss(batch, None)[0]
        array -= 0.02 * gradient / length
        assert (above - refiner.loss(batch, None)[0]) / 0.02 == pytest.approx(length, rel=0.03)
        array += 0.01 * gradient / length


@pytest.mark.parametrize("share", [1.0, 0.4])
def test_the_engine_refines_block_by_block_as_numpy_does_at_once(voice, both_paths, share):
    parts, frames = voice._parts, voice.trajectories(TEXT)
    refiner, network = parts.refiner, parts.refiner["network0"]
    features = Features(frames.spectrum, frames.log_f0, frames.aperiodicity)
    x = inputs_of(features, refiner["centre"], refiner["scale"], network["taps"], network["stride"])
    changes, _ = read_layers(network["layers"]).forward(x, Pass(np.array([0, len(x)])))
    given = np.pad(frames.spectrum, ((0, 0), (0, refiner["size"] - parts.spec.spectrum_size)))
    changed = given + changes.reshape(-1, refiner["size"])[: len(given)]
    columns = zip(changed.T, network["filter"].T, strict=True)
    filtered = np.column_stack([convolve1d(column, taps[::-1], mode="nearest") for column, taps in columns])
    refined = replace(features, spectrum=given + share * (filtered - given))
    expected = vocode(refined, fine_spec(parts.spec), parts.synthesis) / 10
    assert error(with_network(voice, share=share).vocode(frames, volume=-20).samples, expected) < 0.08
    assert error(voice.vocode(frames, volume=-20, sharpening=False).samples, expected) > 0.25 * share


def test_an_edit_of_the_gain_changes_the_volume_alone(voice):
    frames = voice.trajectories(TEXT)
    expected = voice.vocode(frames, volume=-40).samples
    frames.spectrum[:, 0] -= np.log(100)
    assert error(voice.vocode(frames).samples, expected) < 0.02


@pytest.mark.parametrize("shape", [(4, 60), (3, 59), (83, 60)])
def test_a_filter_that_does_not_fit_is_refused(voice, shape):
    with pytest.raises(spssx.InputError, match="damaged"):
        with_network(voice, filter=np.zeros(shape, np.float32))


def test_sharpening_restores_the_variance_and_keeps_the_power():
    rng, spec = np.random.default_rng(0), FeatureSpec()
    moving = gaussian_filter1d(rng.standard_normal((4000, 12)), 3, axis=0)
    recorded = moving + rng.normal(0, 0.3, 12)
    refined = recorded - 0.1 * moving - 0.1 * (moving - gaussian_filter1d(moving, 4, axis=0))
    refined[:, 0] = recorded[:, 0]
    sharpening = Sharpening.towards(recorded, refined, np.ones(len(recorded), bool), spec)
    without_contrast = replace(sharpening, contrast=0 * sharpening.contrast)
    added = without_contrast.additions(refined)
    sharp = sharpening.filtered(refined + added * (np.arange(12) > 0))
    np.testing.assert_allclose(sharp.mean(axis=0), refined.mean(axis=0), atol=1e-3)
    for measure in (lambda x: x.std(axis=0)), (lambda x: np.diff(x, axis=0).std(axis=0)):
        np.testing.assert_allclose(measure(sharp), measure(recorded), rtol=0.12)
        assert (measure(sharp) > measure(refined))[1:].all()
    sharp[:, 0] += added[:, 0]
    np.testing.assert_allclose(log_gain(sharp, spec.alpha), log_gain(refined, spec.alpha), atol=1e-3)


def test_sharpening_raises_the_contrast_of_the_upper_formants_alone():
    spec, frames = FeatureSpec(), np.zeros((500, 60))
    frames[:, 8:30] = np.random.default_rng(0).normal(0, 0.1, (500, 22))
    sharpening = Sharpening.towards(frames, frames, np.ones(len(frames), bool), spec)
    added = sharpening.additions(frames) * (np.arange(60) > 0)
    before, after = (log_amplitude(each, 81, spec.alpha).std(axis=0) for each in (frames, frames + added))
    assert (after / before)[:8].max() < 1 and (after / before)[25:].min() > 1.25  # bins of 100 Hz
