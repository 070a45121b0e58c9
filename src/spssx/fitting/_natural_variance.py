"""How much the recordings' features vary within an utterance."""

import numpy as np

from spssx._arrays import Bools, Floats, offsets_of
from spssx._workers import Workers
from spssx.alignment._data import TrainingData
from spssx.corpus._frames import FrameStore
from spssx.voice._model import GlobalVariance

_SHARPENED = ("spectrum", "pitch")


def natural_variance(data: TrainingData) -> dict[str, GlobalVariance]:
    speech = np.repeat(~data.contexts.pauses, data.durations.sum(axis=1))
    return variance_within(data.frames, speech, data.workers)


def variance_within(store: FrameStore, speech: Bools, workers: Workers) -> dict[str, GlobalVariance]:
    """Of the frames that are `speech`. Unvoiced frames are left out for pitch."""
    edges = offsets_of(store.lengths)

    def of_batch(batch: slice) -> dict[str, list[Floats]]:
        frames, spoken = store.read(batch), speech[edges[batch.start] : edges[batch.stop]]
        found = {}
        for stream in _SHARPENED:
            values = frames.stream(stream)
            kept = np.flatnonzero(spoken & np.isfinite(values[:, 0]))
            utterances = np.split(values[kept], np.searchsorted(kept, frames.offsets[1:-1]))
            found[stream] = [each.var(axis=0, dtype=np.float64) for each in utterances if len(each) > 1]
        return found

    batches = list(workers.map(of_batch, store.batches(), "Gathering statistics (of utterances)"))
    result = {}
    for stream in _SHARPENED:
        if variances := [each for batch in batches for each in batch[stream]]:
            mean = np.maximum(np.mean(variances, axis=0), 1e-12)
            result[stream] = GlobalVariance(mean, np.maximum(np.var(variances, axis=0), (0.01 * mean) ** 2))
    return result
