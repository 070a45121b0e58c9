"""The flat start: one model for each phone, whatever its context."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Ints
from spssx.alignment._aligner import Aligner
from spssx.alignment._first_guess import first_durations
from spssx.alignment._statistics import segment_batches
from spssx.alignment._tied_states import TiedStates
from spssx.regions._moments import Moments
from spssx.voice._label import Label
from spssx.voice._model import STATES, StateGaussians

_FLAT_PASSES = 6


@dataclass(frozen=True, eq=False)
class Monophones:
    """Serves an `Aligner` as its Gaussians."""

    phone: Ints  # the kind of each phone of the corpus
    tables: Mapping[str, StateGaussians]  # by stream, (kinds, states, columns)

    def __call__(self, phones: slice) -> dict[str, StateGaussians]:
        kinds = self.phone[phones]
        return {
            name: StateGaussians(each.mean[kinds], each.variance[kinds]) for name, each in self.tables.items()
        }

    @classmethod
    def estimate(cls, phone: Ints, moments: Mapping[str, Moments], floor: float) -> "Monophones":
        return cls.of(phone, TiedStates.estimate(_leaves(phone), [moments], floor))

    @classmethod
    def of(cls, phone: Ints, tied: TiedStates) -> "Monophones":
        tables = {}
        for stream, flat in tied.gaussians.items():
            shape = -1, tied.leaf[stream].shape[1], flat.mean.shape[1]
            tables[stream] = StateGaussians(flat.mean.reshape(shape), flat.variance.reshape(shape))
        return cls(phone, tables)


def train_monophones(
    aligner: Aligner, labels: Sequence[Label], frame_seconds: float, iterations: int, floor: float
) -> Monophones:
    phone = np.unique([phone for label in labels for phone in label.phones], return_inverse=True)[1]
    tied = TiedStates.estimate(_leaves(phone), _first_moments(aligner, labels, frame_seconds), floor)
    # Cutting a phone evenly hides how freely its states trade frames, so their durations start out loose.
    duration = tied.gaussians["duration"]
    duration.variance[:] = STATES * duration.variance + duration.mean**2
    if any(label.times is None for label in labels):
        for step in range(_FLAT_PASSES):
            # With a variance of its own, a state that starts on the wrong frames grows wide and keeps them.
            for stream in ("spectrum", "pitch"):
                variance = tied.gaussians[stream].variance
                variance[:] = variance.mean(axis=0)
            tied, _ = tied.improved(aligner, floor, f"Finding the phones ({step + 1} of {_FLAT_PASSES})")
    for step in range(iterations):
        tied, _ = tied.improved(aligner, floor, f"Aligning phones ({step + 1} of {iterations})")
    return Monophones.of(phone, tied)


def _leaves(phone: Ints) -> dict[str, Ints]:
    """Of the streams that alignment scores."""
    states = phone[:, None] * STATES + np.arange(STATES)
    return {"spectrum": states, "pitch": states, "voicing": states, "duration": phone[:, None]}


def _first_moments(
    aligner: Aligner, labels: Sequence[Label], frame_seconds: float
) -> Iterator[dict[str, Moments]]:
    offsets = aligner.phone_offsets
    optional = np.zeros(offsets[-1], bool) if aligner.optional is None else aligner.optional

    def guess(batch: slice) -> Ints:
        frames = aligner.frames.read(batch)
        gains = np.split(frames.stream("spectrum")[:, 0], frames.offsets[1:-1])
        return np.concatenate(
            [
                first_durations(labels[i], gain, frame_seconds, optional[offsets[i] : offsets[i + 1]])
                for i, gain in enumerate(gains, batch.start)
            ]
        )

    guesses = aligner.workers.map(guess, aligner.frames.batches(), "Finding the phones (a first guess)")
    durations = np.concatenate(list(guesses))
    return segment_batches(aligner.frames, offsets, durations, aligner.workers, ("spectrum", "pitch"))
