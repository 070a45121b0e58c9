"""The flat start: one model for each phone, whatever its context."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Ints
from spssx.context._label import Label
from spssx.models._hsmm_fitting import tied_gaussians
from spssx.models._model import STATES, STREAMS, StateGaussians
from spssx.models._statistics import segment_moments
from spssx.regions._moments import Moments
from spssx.training._aligner import Aligner
from spssx.training._first_guess import first_durations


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
        tables, kinds = {}, int(phone.max()) + 1
        for stream in STREAMS:
            _, states, columns = moments[stream].mean.shape
            leaf = phone[:, None] * states + np.arange(states)
            flat = tied_gaussians(stream, moments[stream], leaf, kinds * states, floor)
            shape = kinds, states, columns
            tables[stream] = StateGaussians(flat.mean.reshape(shape), flat.variance.reshape(shape))
        return cls(phone, tables)


def train_monophones(
    aligner: Aligner, labels: Sequence[Label], frame_seconds: float, iterations: int, floor: float
) -> Monophones:
    phone = np.unique([phone for label in labels for phone in label.phones], return_inverse=True)[1]
    models = Monophones.estimate(phone, _first_moments(aligner, labels, frame_seconds), floor)
    # Cutting a phone evenly hides how freely its states trade frames, so their durations start out loose.
    duration = models.tables["duration"]
    duration.variance[:] = STATES * duration.variance + duration.mean**2
    for step in range(iterations):
        description = f"Aligning phones ({step + 1} of {iterations})"
        models = Monophones.estimate(phone, aligner.posteriors(models, description)[0], floor)
    return models


def _first_moments(aligner: Aligner, labels: Sequence[Label], frame_seconds: float) -> dict[str, Moments]:
    offsets = aligner.phone_offsets
    optional = np.zeros(offsets[-1], bool) if aligner.optional is None else aligner.optional
    durations = []
    for batch in aligner.frames.batches():
        frames = aligner.frames.read(batch)
        gains = np.split(frames.stream("spectrum")[:, 0], frames.offsets[1:-1])
        for index, gain in enumerate(gains, batch.start):
            skippable = optional[offsets[index] : offsets[index + 1]]
            durations.append(first_durations(labels[index], gain, frame_seconds, skippable))
    return segment_moments(aligner.frames, offsets, np.concatenate(durations), aligner.workers)
