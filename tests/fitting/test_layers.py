"""The one stack of layers: its backward pass, its optimiser, its quantiser, and the engine's executor."""

import numpy as np
import pytest

from spssx._workers import Workers
from spssx.fitting._networks._adamw import AdamW
from spssx.fitting._networks._layers import (
    Dense,
    Depthwise,
    Gradients,
    Neighbours,
    Normalisation,
    Pass,
    Rectifier,
    Residual,
    Stack,
    convolution_block,
)
from spssx.fitting._networks._storing import quantised, read_layers, stored_layers
from spssx.fitting._networks._trainer import Trainer

OFFSETS = np.array([0, 12, 13, 23])
WIDTH, SPEAKER = 19, 3  # no multiple of a vector's lanes

LAYERS = {
    "dense": lambda rng: Dense.random(rng, WIDTH, 5),
    "dense with a speaker": lambda rng: Dense.random(rng, WIDTH, 5, SPEAKER),
    "depthwise": lambda rng: Depthwise.random(rng, 5, WIDTH),
    "normalisation": lambda rng: Normalisation(),
    "neighbours": lambda rng: Neighbours(2),
    "rectifier with dropout": lambda rng: Rectifier(0.3),
    "residual": lambda rng: Residual([Normalisation(), Dense.random(rng, WIDTH, WIDTH)]),
    "block": lambda rng: convolution_block(rng, WIDTH, 7, SPEAKER),
}


def drawn(rng, *shape):
    return rng.standard_normal(shape).astype(np.float32)


@pytest.mark.parametrize("name", LAYERS)
def test_gradients_match_finite_differences(name, both_paths):
    rng = np.random.default_rng(0)
    layer, x, speakers = LAYERS[name](rng), drawn(rng, 23, WIDTH), drawn(rng, 3, SPEAKER)

    def run():
        shared = Pass(OFFSETS, speakers, np.random.default_rng(1))
        return *layer.forward(x, shared), shared.gradients

    y, backward, gradients = run()
    weight = drawn(rng, *y.shape)
    by_x = backward(weight.copy())
    found = [(x, by_x), *((each, gradients.of(each)) for each in (*layer.weights(), speakers))]
    for array, gradient in found:
        if gradient is None:
            assert array is speakers
            continue
        change, before, sums = 3e-4 * drawn(rng, *array.shape), array.copy(), []
        for sign in (1, -1):
            array[...] = before + sign * change
            sums.append(np.vdot(run()[0].astype(float), weight))
        array[...] = before
        size = np.linalg.norm(gradient) * 3e-4
        assert abs(np.vdot(gradient, change) - (sums[0] - sums[1]) / 2) < 0.02 * size


def test_a_depthwise_layer_convolves_each_channel_of_each_utterance(both_paths):
    rng = np.random.default_rng(0)
    layer, x = Depthwise.random(rng, 7, WIDTH), drawn(rng, 23, WIDTH)
    expected = [
        np.column_stack([np.correlate(np.pad(own[:, c], 3), layer.taps[:, c]) for c in range(WIDTH)])
        for own in np.split(x, OFFSETS[1:-1])
    ]
    np.testing.assert_allclose(layer.forward(x, Pass(OFFSETS))[0], np.vstack(expected), atol=1e-5)


@pytest.mark.parametrize("name", ["neighbours", "block"])
def test_utterances_in_one_batch_do_not_see_each_other(name):
    rng = np.random.default_rng(0)
    layer, x = LAYERS[name](rng), drawn(rng, 23, WIDTH)
    alone = [layer.forward(own, Pass(np.array([0, len(own)])))[0] for own in np.split(x, OFFSETS[1:-1])]
    np.testing.assert_allclose(layer.forward(x, Pass(OFFSETS))[0], np.vstack(alone), atol=1e-5)


def test_a_weight_in_8_bits_is_within_half_a_step():
    matrix = drawn(np.random.default_rng(0), 30, 7) * np.logspace(-6, 3, 7)
    codes, scale = quantised(matrix)
    assert (np.abs(codes * scale - matrix) <= 0.501 * scale).all()
    assert (np.abs(codes).max(axis=0) == 127).all()


@pytest.mark.parametrize(("for_one_speaker", "tolerance"), [(False, 0.002), (True, 0.02)])
def test_stored_layers_read_back_as_the_same_network(for_one_speaker, tolerance):
    rng = np.random.default_rng(0)
    stack = Stack([LAYERS["block"](rng), Normalisation(), LAYERS["dense with a speaker"](rng)])
    x, speaker = drawn(rng, 23, WIDTH), 5 * drawn(rng, SPEAKER)
    shared = Pass(OFFSETS, np.stack([speaker] * 3))
    read = read_layers(stored_layers(stack, speaker if for_one_speaker else None))
    np.testing.assert_allclose(read.forward(x, shared)[0], stack.forward(x, shared)[0], atol=tolerance)


def test_adamw_first_moves_each_weight_by_the_rate_against_its_gradient(both_paths):
    rng = np.random.default_rng(0)
    slow, quick, gradients = drawn(rng, 37), drawn(rng, 5), Gradients()
    before, directions = (slow.copy(), quick.copy()), (drawn(rng, 37), drawn(rng, 5))
    for weights, direction in zip((slow, quick), directions, strict=True):
        gradients.add(weights, direction.copy())
    AdamW([slow, quick], 0.5, quick, 3).step(gradients, 0.01)
    # The momentum has taken in a tenth of the gradient.
    for weights, old, direction, rate in zip((slow, quick), before, directions, (0.01, 0.03), strict=True):
        np.testing.assert_allclose(
            weights, old * (1 - 0.5 * rate) - 0.1 * rate * np.sign(direction), atol=1e-5
        )


class Line:
    """Learns y = x TRUE, and is its own source of batches."""

    TRUE = drawn(np.random.default_rng(5), 4, 2)

    def __init__(self):
        self.layer = Dense.random(np.random.default_rng(0), 4, 2)
        self.weights = self.layer.weights

    def draw(self, rng):
        return drawn(rng, 16, 4)

    def loss(self, x, rng):
        shared = Pass(np.array([0, len(x)]))
        y, backward = self.layer.forward(x, shared)
        backward(error := y - x @ self.TRUE)
        return float(np.mean(error**2)), shared.gradients


def test_the_trainer_finds_the_truth_and_the_same_weights_with_any_jobs():
    lines = Line(), Line()
    for jobs, line in enumerate(lines, 1):
        trainer = Trainer(line, AdamW(line.weights(), 0), Workers(jobs))
        for step in range(300):
            trainer.step(line, 0.05 * (1 - step / 300))
    np.testing.assert_allclose(lines[0].layer.matrix, Line.TRUE, atol=0.01)
    np.testing.assert_array_equal(lines[0].layer.matrix, lines[1].layer.matrix)
