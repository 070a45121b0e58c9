"""From frames and an alignment to the moments of each state."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx._core import align as kernels
from spssx._workers import Workers
from spssx.corpus._frames import Frames, FrameStore
from spssx.generation._windows import append_deltas
from spssx.regions._moments import Moments
from spssx.regions._paged import Rows

OBSERVED = ("spectrum", "aperiodicity", "pitch")


@dataclass(frozen=True, eq=False)
class Occupancy:
    """State s has `weights[offsets[s] : offsets[s + 1]]` on the frames from `first[s]` on."""

    first: Ints
    offsets: Ints
    weights: Floats
    duration: Moments  # (phones, 1, states)

    @classmethod
    def of_durations(cls, durations: Ints) -> "Occupancy":
        """One path, which covers every frame."""
        offsets = offsets_of(durations.ravel())
        frames = durations[:, None].astype(np.float32)
        visited = np.minimum(frames.max(axis=2, keepdims=True), 1)
        duration = Moments(visited, frames, np.zeros_like(frames))
        return cls(offsets[:-1], offsets, np.ones(offsets[-1], np.float32), duration)

    def moments(self, frames: Floats, gaps: bool = False) -> Moments:
        """(phones, states, columns). With `gaps`, NaN marks a missing value."""
        phones, _, states = self.duration.mean.shape
        parts = kernels.moments(frames, self.first, self.offsets, self.weights, gaps)
        return Moments(*(part.reshape(phones, states, part.shape[1]) for part in parts))


def observe(frames: Frames, streams: Iterable[str] = OBSERVED) -> dict[str, Floats]:
    return {stream: append_deltas(frames.stream(stream), frames.offsets) for stream in streams}


def stream_moments(observed: Mapping[str, Floats], occupancy: Occupancy) -> dict[str, Moments]:
    """As `TrainingData.moments` has them."""
    moments = {name: occupancy.moments(values, gaps=name == "pitch") for name, values in observed.items()}
    count = moments["spectrum"].count
    voiced = np.minimum(moments["pitch"].count / np.maximum(count, 1e-30), 1)
    return moments | {
        "voicing": Moments(count, voiced, voiced * (1 - voiced)),
        "duration": occupancy.duration,
    }


def joined(batches: Iterable[Mapping[str, Moments]], phones: int, frames: FrameStore) -> dict[str, Moments]:
    """Lays batches of phones end to end. Those of a long corpus go to files beside its frames."""
    rows: dict[str, list[Rows]] = {}
    for batch in batches:
        for name, moments in batch.items():
            parts = moments.count, moments.mean, moments.variance
            if name not in rows:
                rows[name] = [Rows((phones, *part.shape[1:]), frames.path.parent) for part in parts]
            for whole, part in zip(rows[name], parts, strict=True):
                whole.add(part)
    return {name: Moments(*(part.whole() for part in parts)) for name, parts in rows.items()}


def segment_moments(
    frames: FrameStore, phone_offsets: Ints, durations: Ints, workers: Workers
) -> dict[str, Moments]:
    """The moments on one path, whose durations add up to each utterance's frames."""
    batches = segment_batches(frames, phone_offsets, durations, workers, (*OBSERVED, "contour"))
    return joined(batches, len(durations), frames)


def segment_batches(
    frames: FrameStore, phone_offsets: Ints, durations: Ints, workers: Workers, streams: tuple[str, ...]
) -> Iterator[dict[str, Moments]]:
    """The same, a batch of utterances at a time."""
    if not np.array_equal(offsets_of(durations.sum(axis=1))[phone_offsets], offsets_of(frames.lengths)):
        raise ValueError("the durations of an utterance must add up to its frames")
    batches = frames.batches()
    tasks = (
        (frames.select(batch), durations[phone_offsets[batch.start] : phone_offsets[batch.stop]], streams)
        for batch in batches
    )
    return workers.scatter(_moments_on_path, tasks, len(batches), "Gathering statistics")


def _moments_on_path(task: tuple[FrameStore, Ints, tuple[str, ...]]) -> dict[str, Moments]:
    frames, durations, streams = task
    return stream_moments(observe(frames.read(), streams), Occupancy.of_durations(durations))
