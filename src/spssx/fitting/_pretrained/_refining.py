"""The base's refiner: a deep network that gives back the detail that a generated spectrum lacks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx.fitting._networks._layers import Dense, Gradients, Normalisation, Pass, Stack, convolution_block
from spssx.fitting._pretrained._acoustic import SPEAKER_SIZE
from spssx.fitting._refiner._network import inputs_of
from spssx.fitting._refiner._pairs import Pair, Units

STRIDE = 2  # frames to a row, which halves the work
_WIDTH, _TAPS = 128, (7, 7, 7, 7)
_GAIN_TAPS = (2, 4, 8, 16, 32)  # frames before and after, at which the gain is compared with the frame's own
_EXCERPT_FRAMES = 320
_PAUSE_WEIGHT = 0.2


def deep_taps(spectrum_size: int) -> Ints:
    """A frame but for its gain; how the next frame differs, but for its pitch; and the gains around it."""
    own = [(0, m) for m in range(1, spectrum_size + 2)]
    following = [(1, m) for m in range(spectrum_size + 1)]
    gains = [(sign * frames, 0) for frames in _GAIN_TAPS for sign in (-1, 1)]
    return np.array(own + following + gains, np.int32)


@dataclass(frozen=True, eq=False)
class Rows:
    """Excerpts, end to end."""

    speakers: Ints
    offsets: Ints
    inputs: Floats
    targets: Floats  # (frames, fine coefficients), in the speaker's units
    weights: Floats  # of each frame


class RowSource:
    """Draws batches of about `frames` frames. A speaker with 4 times the speech is heard twice as often."""

    def __init__(self, pairs: Sequence[Sequence[Pair]], units: Sequence[Units], frames: int) -> None:
        self._units, self._frames = units, frames
        self._places = [(number, pair) for number, own in enumerate(pairs) for pair in own]
        sizes = [np.array([len(pair.recorded) for pair in own]) for own in pairs]
        self._shares = np.cumsum(np.concatenate([own / np.sqrt(own.sum()) for own in sizes]))

    def draw(self, rng: np.random.Generator) -> Rows:
        places, frames = [], 0
        while frames < self._frames:
            number, pair = self._places[int(np.searchsorted(self._shares, rng.random() * self._shares[-1]))]
            size = len(pair.recorded)
            length = min(size, _EXCERPT_FRAMES)
            first = int(np.clip(rng.integers(-length // 2, size - length // 2), 0, size - length))
            places.append((number, pair[first : first + length]))
            frames += length
        return rows_of(places, self._units)


def rows_of(places: Sequence[tuple[int, Pair]], units: Sequence[Units]) -> Rows:
    """A place is a speaker's number and some of their frames."""
    columns = []
    for number, whole in places:
        pair, own = whole[: len(whole.recorded) // STRIDE * STRIDE], units[number]
        taps = deep_taps(pair.spoken.spectrum.shape[1])
        weights = np.where(pair.speech, 1, _PAUSE_WEIGHT).astype(np.float32)
        columns.append(
            (inputs_of(pair.spoken, own.centre, own.scale, taps, STRIDE), own.targets(pair), weights)
        )
    offsets = offsets_of([len(inputs) for inputs, _, _ in columns])
    speakers = np.array([number for number, _ in places])
    return Rows(speakers, offsets, *map(np.concatenate, zip(*columns, strict=True)))


@dataclass(eq=False)
class DeepRefiner:
    layers: Stack
    speakers: Floats  # a vector for each

    @classmethod
    def random(cls, speakers: int, spectrum_size: int, fine_size: int) -> "DeepRefiner":
        rng = np.random.default_rng(0)
        first = Dense.random(rng, len(deep_taps(spectrum_size)), _WIDTH)
        blocks = [convolution_block(rng, _WIDTH, taps, SPEAKER_SIZE) for taps in _TAPS]
        last = Dense.random(rng, _WIDTH, STRIDE * fine_size, SPEAKER_SIZE)
        last.matrix *= 0.1
        vectors = (0.3 * rng.standard_normal((speakers, SPEAKER_SIZE))).astype(np.float32)
        return cls(Stack([first, *blocks, Normalisation(), last]), vectors)

    def weights(self) -> Iterator[Floats]:
        yield from self.layers.weights()
        yield self.speakers

    def loss(self, batch: Rows, rng: np.random.Generator | None) -> tuple[float, Gradients]:
        shared = Pass(batch.offsets, self.speakers[batch.speakers], rng)
        outputs, backward = self.layers.forward(batch.inputs, shared)
        error = outputs.reshape(batch.targets.shape) - batch.targets
        gradient = (batch.weights / np.float32(len(error)))[:, None] * error
        loss = float(np.vdot(gradient, error)) / 2
        if rng is not None:
            backward(gradient.reshape(outputs.shape))
            shared.gather_speakers(self.speakers, batch.speakers)
        return loss, shared.gradients
