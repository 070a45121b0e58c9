"""The acoustic network and the deep refiner: their gradients, and how the engine runs them."""

from dataclasses import replace

import numpy as np
import pytest

from spssx._core import network as kernels
from spssx.audio._cepstrum import log_amplitude
from spssx.fitting._networks._layers import Pass
from spssx.fitting._pretrained._acoustic import LEAST_VARIANCE, AcousticNetwork
from spssx.fitting._pretrained._base import Base
from spssx.fitting._pretrained._conversion import acoustic_in, with_inputs_of
from spssx.fitting._pretrained._excerpts import Excerpts, Standard
from spssx.fitting._pretrained._streams import stream_models, unasked
from spssx.generation._trajectory import generate_trajectory
from spssx.voice._spec import FeatureSpec
from spssx.voice._text._front_end import FrontEnd

STATICS = 27


@pytest.fixture(scope="module")
def labels():
    return FrontEnd("en-us").label("Is the measure just, my boy?").contexts


def assert_gradient(loss, array, gradient, rng, step, tolerance):
    """Along the gradient itself, with a random part, so that single precision has something to measure."""
    change = gradient / np.linalg.norm(gradient) + rng.standard_normal(array.shape) / np.sqrt(array.size)
    before, losses = array.copy(), []
    for sign in (1, -1):
        array[...] = before + sign * step * change
        losses.append(loss())
    array[...] = before
    assert np.vdot(gradient, change) == pytest.approx((losses[0] - losses[1]) / (2 * step), rel=tolerance)


@pytest.mark.parametrize("seed", range(3))
def test_the_gradient_through_the_band_solve_matches_finite_differences(seed, both_paths):
    rng = np.random.default_rng(seed)
    durations = np.array([3, 1, 0, 4, 2, 5])
    mean, variance = rng.normal(size=(6, 9)), rng.uniform(0.3, 2, (6, 9))
    present, weight = np.arange(15) != 8, rng.normal(size=(15, 3))

    def generated():
        return generate_trajectory(mean, variance, durations=durations, present=present)

    gradients = kernels.generate_backward(mean, variance, durations, present, generated(), weight)
    for array, gradient in zip((mean, variance), gradients, strict=True):
        assert_gradient(lambda: np.vdot(generated(), weight), array, gradient, rng, 1e-3, 1e-3)


def test_the_gradient_of_the_whole_loss_matches_finite_differences(labels):
    rng = np.random.default_rng(0)
    names = list(kernels.count_inputs(labels))
    network = AcousticNetwork.random(names, 2, np.ones(4, np.float32), np.ones(18, np.float32))
    durations = rng.integers(1, 4, (len(labels), 5))
    frames = rng.standard_normal((durations.sum(), 6)).astype(np.float32)
    batch = Excerpts(
        speakers=np.array([1, 0]),
        phone_offsets=np.array([0, 7, len(labels)]),
        labels=labels,
        pauses=unasked(labels).pauses,
        durations=durations,
        lengths=(durations / 2).astype(np.float32),
        frames=frames,
        voiced=rng.random(len(frames)) < 0.7,
    )
    _, gradients = network.loss(batch, np.random.default_rng(1))
    ends = [stack.dense(index).matrix for stack in network.stacks.values() for index in (0, -1)]
    for array in (*ends, network.speakers):
        assert_gradient(
            lambda: network.loss(batch, np.random.default_rng(1))[0],
            array,
            gradients.of(array),
            rng,
            0.01,
            0.03,
        )


def outputs_of(network, labels, durations):
    """By NumPy, in single precision, where a usual state lasts three frames."""
    shared = Pass(np.array([0, len(labels)]), network.speakers)
    hidden, _ = network.text.forward(kernels.phone_inputs(labels, network.names), shared)
    length = np.log(durations.mean(axis=1, keepdims=True) / 3).astype(np.float32)
    expanded, _ = network.expansion.forward(np.hstack([hidden, length]), shared)
    states, _ = network.states.forward(expanded.reshape(5 * len(labels), -1), shared.repeated(5))
    return np.exp(network.timing.forward(hidden, shared)[0]) * 3, states.reshape(len(labels), 5, -1)


def test_the_engine_gives_the_base_s_gaussians_to_within_its_rounding(labels, both_paths):
    network, durations = Base.load().acoustic, np.random.default_rng(0).integers(1, 6, (len(labels), 5))
    standard = Standard(np.zeros(STATICS, np.float32), np.ones(STATICS, np.float32), 3.0)
    models, contexts = stream_models(network, 0, standard), unasked(labels)
    lengths, outputs = outputs_of(network, labels, durations)

    scale = network.scale.reshape(3, STATICS)
    means, log_variances = outputs[..., :-1].reshape(len(labels), 5, 2, 3, STATICS).transpose(2, 0, 1, 3, 4)
    for stream, columns in {
        "spectrum": slice(25),
        "pitch": slice(25, 26),
        "aperiodicity": slice(26, 27),
    }.items():
        found, unit = models[stream].states(contexts, durations), scale[:, columns].ravel()
        mean, log_variance = (each[..., columns].reshape(found.mean.shape) for each in (means, log_variances))
        assert np.sqrt(np.mean((found.mean / unit - mean) ** 2)) < 0.05
        ratio = found.variance / unit**2 / (LEAST_VARIANCE + np.exp(log_variance))
        assert np.sqrt(np.mean(np.log(ratio) ** 2)) < 0.1
    voiced = models["voicing"].states(contexts, durations).mean[..., 0]
    assert np.abs(voiced - 1 / (1 + np.exp(-outputs[..., -1]))).mean() < 0.02
    phones = models["duration"].states(contexts).mean[:, 0].sum(axis=1)
    np.testing.assert_allclose(phones, np.maximum(lengths, 1).sum(axis=1), atol=1, rtol=0.05)


def test_at_a_higher_rate_the_base_gives_the_same_spectrum_below_8_khz(labels):
    wide = FeatureSpec(rate=32000, frame_shift=160, spectrum_size=50, aperiodicity_size=4, alpha=0.5)
    durations, spectra = np.full((len(labels), 5), 3), []
    base = Base.load()
    for spec, bins in (base.spec, 65), (wide, 129):
        network = acoustic_in(Base.load().acoustic, base.spec, spec, np.full(spec.spectrum_size, 0.3))
        size = spec.spectrum_size
        statics = outputs_of(network, labels, durations)[1][..., :size] * network.scale[:size]
        spectra.append(
            log_amplitude(statics.reshape(-1, size) * network.spectrum_spread, bins, spec.alpha)[:, :60]
        )
    assert np.std(spectra[1] - spectra[0]) < 0.05 * np.std(spectra[0])


def test_an_unheard_phone_starts_from_its_phonetic_classes():
    """The base never heard Russian, and yet its soft consonants are voiced or not as they should be."""
    labels = FrontEnd("ru").label("Синий зимний пень.").contexts
    network = Base.load().acoustic
    known = set(network.names)
    network = with_inputs_of(replace(network), labels)
    inputs = kernels.phone_inputs(labels, network.names)
    new = inputs[:, [name not in known and name.startswith("phone=") for name in network.names]].any(axis=1)
    voiced = inputs[:, network.names.index("is=voiced")] > 0
    log_odds = outputs_of(network, labels, np.full((len(labels), 5), 3))[1][:, 2, -1]
    assert (new & voiced).any() and (new & ~voiced).any()
    assert log_odds[new & voiced].min() > log_odds[new & ~voiced].max()
