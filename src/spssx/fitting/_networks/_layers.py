"""The layers of a network, each with its backward pass. engine/models/parts/stack.h runs them in a voice.

A layer takes rows (phones, states or frames) by channels, in single precision. It keeps nothing of a pass, so
several threads can train one network at once.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._core import network as kernels

# From the gradient by a layer's output to that by its input. It may overwrite what it is given.
Backward: TypeAlias = Callable[[Floats], Floats]


class Gradients:
    """The gradient by each array of weights that a backward pass has reached."""

    def __init__(self) -> None:
        self._by_identity: dict[int, Floats] = {}

    def add(self, weights: Floats, gradient: Floats) -> None:
        if id(weights) in self._by_identity:
            self._by_identity[id(weights)] += gradient
        else:
            self._by_identity[id(weights)] = gradient

    def of(self, weights: Floats) -> Floats | None:
        return self._by_identity.get(id(weights))


@dataclass(frozen=True, eq=False)
class Pass:
    """What the layers share in one pass over a batch."""

    offsets: Ints  # cuts the rows into utterances, which do not see each other
    speakers: Floats | None = None  # a vector for each utterance
    rng: np.random.Generator | None = None  # draws the dropout; None turns it off
    gradients: Gradients = field(default_factory=Gradients)

    def repeated(self, times: int) -> Self:
        """The same pass, where each row has become so many."""
        return replace(self, offsets=times * self.offsets)

    def gather_speakers(self, table: Floats, rows: Ints) -> None:
        """After the backward pass: `speakers` were these rows of `table`, which gets their gradient."""
        if self.speakers is not None and (found := self.gradients.of(self.speakers)) is not None:
            gradient = np.zeros_like(table)
            np.add.at(gradient, rows, found)
            self.gradients.add(table, gradient)


class Layer(ABC):
    @abstractmethod
    def forward(self, x: Floats, shared: Pass) -> tuple[Floats, Backward]: ...

    def weights(self) -> Iterator[Floats]:
        """The arrays that training moves."""
        return iter(())


@dataclass(eq=False)
class Dense(Layer):
    """y = x `matrix` + `bias` + s `speaker`, where s is the utterance's speaker vector."""

    matrix: Floats
    bias: Floats
    speaker: Floats | None = None

    @classmethod
    def random(cls, rng: np.random.Generator, inputs: int, outputs: int, speaker_size: int = 0) -> Self:
        drawn = (rng.uniform(-1, 1, (inputs + 1, outputs)) / np.sqrt(inputs)).astype(np.float32)
        layer = cls(drawn[:-1], drawn[-1])
        if speaker_size:
            layer.speaker = (rng.uniform(-1, 1, (speaker_size, outputs)) / speaker_size).astype(np.float32)
        return layer

    def forward(self, x: Floats, shared: Pass) -> tuple[Floats, Backward]:
        y = x @ self.matrix
        if self.speaker is None or shared.speakers is None:
            y += self.bias
        else:
            for rows, bias in zip(
                _utterances(shared), self.bias + shared.speakers @ self.speaker, strict=True
            ):
                y[rows] += bias

        def backward(by_y: Floats) -> Floats:
            shared.gradients.add(self.matrix, x.T @ by_y)
            if self.speaker is None or shared.speakers is None:
                shared.gradients.add(self.bias, by_y.sum(axis=0))
            else:
                sums = np.stack([by_y[rows].sum(axis=0) for rows in _utterances(shared)])
                shared.gradients.add(self.bias, sums.sum(axis=0))
                shared.gradients.add(self.speaker, shared.speakers.T @ sums)
                shared.gradients.add(shared.speakers, sums @ self.speaker.T)
            return by_y @ self.matrix.T

        return y, backward

    def weights(self) -> Iterator[Floats]:
        yield from (self.matrix, self.bias)
        if self.speaker is not None:
            yield self.speaker


@dataclass(eq=False)
class Rectifier(Layer):
    """y = max(x, 0). In training a share `dropout` of y is dropped, and the rest makes up for it."""

    dropout: float = 0.0

    def forward(self, x: Floats, shared: Pass) -> tuple[Floats, Backward]:
        y = np.maximum(x, 0)
        gain = 1.0
        if self.dropout and shared.rng is not None:
            gain = 1 / (1 - self.dropout)
            y *= shared.rng.random(y.shape, np.float32) > self.dropout
            y *= gain

        def backward(by_y: Floats) -> Floats:
            by_y *= y > 0
            return by_y if gain == 1 else np.multiply(by_y, gain, out=by_y)

        return y, backward


@dataclass(eq=False)
class Depthwise(Layer):
    """A centred convolution of each channel on its own. `taps` is (an odd number, channels)."""

    taps: Floats

    @classmethod
    def random(cls, rng: np.random.Generator, taps: int, channels: int) -> Self:
        drawn = rng.uniform(-1, 1, (taps, channels)) / np.sqrt(taps)
        drawn[taps // 2] += 0.5  # so that a new network starts by passing each row on
        return cls(drawn.astype(np.float32))

    def forward(self, x: Floats, shared: Pass) -> tuple[Floats, Backward]:
        def backward(by_y: Floats) -> Floats:
            by_x, by_taps = kernels.depthwise_backward(x, self.taps, shared.offsets, by_y)
            shared.gradients.add(self.taps, by_taps)
            return by_x

        return kernels.depthwise(x, self.taps, shared.offsets), backward

    def weights(self) -> Iterator[Floats]:
        yield self.taps


class Normalisation(Layer):
    """Scales each row to a mean square of 1."""

    def forward(self, x: Floats, shared: Pass) -> tuple[Floats, Backward]:
        y, gain = kernels.normalise(x)
        return y, lambda by_y: kernels.normalise_backward(y, gain, by_y)


@dataclass(eq=False)
class Neighbours(Layer):
    """Each row, then the row `distance` before it, then the row as far after it. Beyond an end they are 0."""

    distance: int

    def forward(self, x: Floats, shared: Pass) -> tuple[Floats, Backward]:
        def backward(by_y: Floats) -> Floats:
            own, before, after = np.hsplit(by_y, 3)
            return own + _shifted(before, shared, -self.distance) + _shifted(after, shared, self.distance)

        y = np.hstack([x, _shifted(x, shared, self.distance), _shifted(x, shared, -self.distance)])
        return y, backward


@dataclass(eq=False)
class Stack(Layer):
    """Layers in turn."""

    layers: Sequence[Layer]

    def forward(self, x: Floats, shared: Pass) -> tuple[Floats, Backward]:
        backwards = []
        for layer in self.layers:
            x, layer_backward = layer.forward(x, shared)
            backwards.append(layer_backward)

        def backward(gradient: Floats) -> Floats:
            for layer_backward in reversed(backwards):
                gradient = layer_backward(gradient)
            return gradient

        return x, backward

    def weights(self) -> Iterator[Floats]:
        for layer in self.layers:
            yield from layer.weights()

    def leaves(self) -> Iterator[Layer]:
        """The layers that hold no others, in the order in which they run."""
        for layer in self.layers:
            yield from layer.leaves() if isinstance(layer, Stack) else [layer]

    def dense(self, index: int) -> Dense:
        """0 is the first of its dense layers, and -1 the last."""
        return [layer for layer in self.leaves() if isinstance(layer, Dense)][index]


class Residual(Stack):
    """Adds what its layers give to what they were given. The last of them is dense."""

    def forward(self, x: Floats, shared: Pass) -> tuple[Floats, Backward]:
        y, inner_backward = super().forward(x, shared)
        y += x

        def backward(by_y: Floats) -> Floats:
            by_x = inner_backward(by_y)
            by_x += by_y
            return by_x

        return y, backward


def convolution_block(rng: np.random.Generator, width: int, taps: int, speaker_size: int) -> Residual:
    """A block of ConvNeXt (Liu and others, 2022), twice as wide inside, which is told of the speaker."""
    widening = Dense.random(rng, width, 2 * width, speaker_size)
    narrowing = Dense.random(rng, 2 * width, width)
    return Residual([Depthwise.random(rng, taps, width), Normalisation(), widening, Rectifier(), narrowing])


def _utterances(shared: Pass) -> Iterator[slice]:
    edges = shared.offsets.tolist()
    return map(slice, edges[:-1], edges[1:])


def _shifted(rows: Floats, shared: Pass, by: int) -> Floats:
    """The row that lies `by` before each; 0 where that is outside its utterance."""
    utterance = np.repeat(np.arange(len(shared.offsets) - 1), np.diff(shared.offsets))
    to, source = (slice(by, None), slice(-by)) if by > 0 else (slice(by), slice(-by, None))
    result = np.zeros_like(rows)
    result[to] = rows[source]
    result[to][utterance[to] != utterance[source]] = 0
    return result
