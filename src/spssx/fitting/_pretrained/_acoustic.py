"""The acoustic network, which gives every state's means and precisions, and what it is trained to do.

engine/models/parts/acoustic_network.h has its three parts. The means and precisions of statics, deltas and
second deltas make a Gaussian chain over the frames, whose mean is the trajectory. Training lowers the error
of that trajectory, through the band solve, and also the frames' negative log-likelihood in their states, so
that the same Gaussians can align.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx._core import network as kernels
from spssx.alignment._statistics import Occupancy
from spssx.fitting._networks._layers import (
    Dense,
    Gradients,
    Normalisation,
    Pass,
    Stack,
    convolution_block,
)
from spssx.fitting._networks._storing import read_layers, stored_layers
from spssx.fitting._pretrained._excerpts import Excerpts
from spssx.generation._trajectory import generate_trajectory
from spssx.generation._windows import WINDOWS, append_deltas
from spssx.voice._archive import Stored
from spssx.voice._model import STATES

SPEAKER_SIZE = 32
LEAST_VARIANCE = 0.01  # of a column's whole variance
_LARGEST_LOGARITHM = 8.0

_STACKS = "text", "timing", "expansion", "states"
_PHONE_WIDTH, _PHONE_TAPS = 160, (3, 5, 5, 7, 7)
_STATE_WIDTH, _STATE_TAPS = 128, (7, 7, 7)
_NAME_DROPOUT = 0.1  # of phones' names, so that the phonetic classes learn to describe a phone alone

# The weights of the losses, beside the spectrum's, whose coefficients have a mean weight of 1.
_PITCH_WEIGHT, _APERIODICITY_WEIGHT, _VOICING_WEIGHT, _LIKELIHOOD_WEIGHT = 3.0, 1.0, 2.0, 0.1
_STATE_LENGTH_WEIGHT, _PHONE_LENGTH_WEIGHT = 4.0, 100.0
_PAUSE_WEIGHT, _UNVOICED_PITCH_WEIGHT = 0.2, 0.1
_PITCH_OUTLIER = 1.0  # beyond so many standard deviations, an error is likely the pitch tracker's


@dataclass(eq=False)
class AcousticNetwork:
    """D is the number of static features: the spectrum's, log F0, and the aperiodicity's."""

    names: tuple[str, ...]  # of the inputs
    text: Stack  # phones' inputs to hidden rows
    timing: Stack  # those to the logarithms of five relative lengths
    expansion: Stack  # those, and the phone's length, to a row for each state
    states: Stack  # those to 3 D means, 3 D log variances and the log odds of voicing
    speakers: Floats  # a vector for each
    spectrum_spread: Floats  # of each coefficient, in a usual speaker
    scale: Floats  # (3 D,): the spread of each column, in standard units

    @classmethod
    def random(
        cls, names: Sequence[str], speakers: int, spectrum_spread: Floats, scale: Floats
    ) -> "AcousticNetwork":
        rng, wide, narrow = np.random.default_rng(0), _PHONE_WIDTH, _STATE_WIDTH
        text_blocks = [convolution_block(rng, wide, taps, SPEAKER_SIZE) for taps in _PHONE_TAPS]
        embedding = Dense.random(rng, len(names), wide)
        embedding.matrix *= 4  # only a tenth of the inputs are not 0
        timing_block = convolution_block(rng, wide, 5, SPEAKER_SIZE)
        state_blocks = [convolution_block(rng, narrow, taps, SPEAKER_SIZE) for taps in _STATE_TAPS]
        output = Dense.random(rng, narrow, 2 * len(scale) + 1, SPEAKER_SIZE)
        output.matrix *= 0.1
        return cls(
            tuple(names),
            Stack([embedding, *text_blocks, Normalisation()]),
            Stack([timing_block, Normalisation(), Dense.random(rng, wide, STATES, SPEAKER_SIZE)]),
            Stack([Dense.random(rng, wide + 1, STATES * narrow)]),
            Stack([*state_blocks, Normalisation(), output]),
            (0.3 * rng.standard_normal((speakers, SPEAKER_SIZE))).astype(np.float32),
            spectrum_spread,
            scale,
        )

    @classmethod
    def from_stored(cls, stored: Stored) -> "AcousticNetwork":
        """From the base or from a voice, whose speaker has become a part of its biases."""
        text, timing, expansion, states = (read_layers(stored[name]) for name in _STACKS)
        speakers = np.array(stored.get("speakers", np.zeros((1, SPEAKER_SIZE))), np.float32)
        sizes = stored["spectrum_spread"], stored["scale"]
        return cls(tuple(stored["inputs"]), text, timing, expansion, states, speakers, *sizes)

    def stored(self, speaker: int | None = None) -> Stored:
        """For one speaker, as the engine reads it; or for all, as the base has it."""
        vector = None if speaker is None else self.speakers[speaker]
        layers = {name: stored_layers(stack, vector) for name, stack in self.stacks.items()}
        # The engine needs neither the spread nor the scale, but adapting goes on training the network.
        return {"inputs": self.names, "spectrum_spread": self.spectrum_spread, "scale": self.scale, **layers}

    @property
    def phones(self) -> list[str]:
        """Those that it knows by name."""
        return [name.removeprefix("phone=") for name in self.names if name.startswith("phone=")]

    @property
    def stacks(self) -> dict[str, Stack]:
        return {name: getattr(self, name) for name in _STACKS}

    def weights(self) -> Iterator[Floats]:
        for stack in self.stacks.values():
            yield from stack.weights()
        yield self.speakers

    def loss(self, batch: Excerpts, rng: np.random.Generator | None) -> tuple[float, Gradients]:
        """The mean loss of a frame."""
        shared = Pass(batch.phone_offsets, self.speakers[batch.speakers], rng)
        inputs = kernels.phone_inputs(batch.labels, self.names)
        if rng is not None:
            named = np.flatnonzero([name.startswith("phone=") for name in self.names])
            inputs[np.ix_(rng.random(len(inputs)) < _NAME_DROPOUT, named)] = 0
        hidden, text_backward = self.text.forward(inputs, shared)
        log_lengths, timing_backward = self.timing.forward(hidden, shared)
        log_length = np.log(batch.lengths.mean(axis=1, keepdims=True))
        expanded, expansion_backward = self.expansion.forward(np.hstack([hidden, log_length]), shared)
        by_state = expanded.reshape(STATES * len(hidden), -1)
        outputs, states_backward = self.states.forward(by_state, shared.repeated(STATES))

        timing_loss, by_log_lengths = _timing_loss(log_lengths, batch)
        frame_loss, by_outputs = self._frame_loss(outputs, batch)
        share = np.float32(1 / len(batch.frames))
        if rng is not None:
            by_hidden = expansion_backward(states_backward(share * by_outputs).reshape(expanded.shape))
            text_backward(by_hidden[:, :-1] + timing_backward(share * by_log_lengths))
            shared.gather_speakers(self.speakers, batch.speakers)
        return float(share * (timing_loss + frame_loss)), shared.gradients

    def _frame_loss(self, outputs: Floats, batch: Excerpts) -> tuple[float, Floats]:
        columns, durations = len(self.scale), batch.durations.ravel()
        relative = np.exp(np.minimum(outputs[:, columns:-1], _LARGEST_LOGARITHM))
        mean, variance = self.scale * outputs[:, :columns], self.scale**2 * (LEAST_VARIANCE + relative)
        state_weight = np.repeat(np.where(batch.pauses, _PAUSE_WEIGHT, 1), STATES).astype(np.float32)
        frame_offsets = offsets_of(durations)[STATES * batch.phone_offsets]

        loss, by_mean, by_variance = self._trajectory_loss(mean, variance, state_weight, frame_offsets, batch)

        occupancy = Occupancy.of_durations(batch.durations)
        heard = occupancy.moments(append_deltas(batch.frames, frame_offsets))
        error = mean - heard.mean.reshape(mean.shape)
        excess = (error**2 + heard.variance.reshape(mean.shape)) / variance
        weight = (_LIKELIHOOD_WEIGHT * state_weight * durations.astype(np.float32))[:, None]
        loss += float(np.sum(weight * (excess + np.log(LEAST_VARIANCE + relative)))) / 2
        by_mean += weight * error / variance
        by_variance += weight * (1 - excess) / (2 * variance)

        voiced = occupancy.moments(batch.voiced[:, None].astype(np.float32)).mean.ravel()
        log_odds, weight = outputs[:, -1], _VOICING_WEIGHT * state_weight * durations
        loss += float(weight @ (np.logaddexp(0, log_odds) - voiced * log_odds))
        by_log_odds = weight * ((1 + np.tanh(log_odds / 2)) / 2 - voiced)
        parts = self.scale * by_mean, self.scale**2 * relative * by_variance, by_log_odds[:, None]
        return loss, np.hstack(parts, dtype=np.float32)

    def _trajectory_loss(
        self, mean: Floats, variance: Floats, state_weight: Floats, frame_offsets: Ints, batch: Excerpts
    ) -> tuple[float, Floats, Floats]:
        durations, pitch = batch.durations.ravel(), len(self.spectrum_spread)
        joined = np.ones(len(batch.frames), bool)
        joined[frame_offsets[:-1]] = False  # no delta spans two excerpts
        generated = generate_trajectory(mean, variance, durations=durations, present=joined)
        error = generated - batch.frames
        # Halfway between counting every coefficient alike and counting each by its variance.
        bands = len(self.scale) // len(WINDOWS) - pitch - 1
        spectrum_weights = self.spectrum_spread / self.spectrum_spread.mean()
        weights = np.r_[spectrum_weights, _PITCH_WEIGHT, [_APERIODICITY_WEIGHT / bands] * bands]
        weight = np.outer(np.repeat(state_weight, durations), weights)
        weight[~batch.voiced, pitch] *= _UNVOICED_PITCH_WEIGHT
        # Huber's loss, whose gradient is the error within a bound.
        bounded = error.copy()
        bounded[:, pitch] = error[:, pitch].clip(-_PITCH_OUTLIER, _PITCH_OUTLIER)
        by_generated = weight * bounded
        loss = float(np.vdot(by_generated, error - bounded / 2))
        return loss, *kernels.generate_backward(mean, variance, durations, joined, generated, by_generated)


def _timing_loss(log_lengths: Floats, batch: Excerpts) -> tuple[float, Floats]:
    """The deviance of a gamma distribution, which is least at the mean, for each state and for the phone."""
    lengths = np.exp(log_lengths.clip(-_LARGEST_LOGARITHM, _LARGEST_LOGARITHM))
    weight = np.where(batch.pauses, _PAUSE_WEIGHT, 1)[:, None]
    total = lengths.sum(axis=1, keepdims=True)
    of_states, of_phone = batch.lengths / lengths, batch.lengths.sum(axis=1, keepdims=True) / total
    loss = _STATE_LENGTH_WEIGHT * np.sum(weight * (of_states - np.log(of_states) - 1))
    loss += _PHONE_LENGTH_WEIGHT * np.sum(weight * (of_phone - np.log(of_phone) - 1))
    gradient = (
        _STATE_LENGTH_WEIGHT * (1 - of_states) + _PHONE_LENGTH_WEIGHT * (1 - of_phone) * lengths / total
    )
    return float(loss), (weight * gradient).astype(np.float32)
