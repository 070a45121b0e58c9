"""How much the recordings' features vary within an utterance."""

import numpy as np

from spssx._arrays import Floats
from spssx.alignment._data import TrainingData
from spssx.voice._model import GlobalVariance

_SHARPENED = ("spectrum", "pitch")


def natural_variance(data: TrainingData) -> dict[str, GlobalVariance]:
    """Pauses are left out, and so are unvoiced frames for pitch."""
    pauses = data.contexts.pauses

    def of_batch(batch: slice) -> dict[str, list[Floats]]:
        frames, phones = data.frames.read(batch), data.phones_of(batch)
        speech = np.repeat(~pauses[phones], data.durations[phones].sum(axis=1))
        found = {}
        for stream in _SHARPENED:
            values = frames.stream(stream)
            kept = np.flatnonzero(speech & np.isfinite(values[:, 0]))
            utterances = np.split(values[kept], np.searchsorted(kept, frames.offsets[1:-1]))
            found[stream] = [each.var(axis=0, dtype=np.float64) for each in utterances if len(each) > 1]
        return found

    batches = list(data.workers.map(of_batch, data.frames.batches(), "Gathering statistics (of utterances)"))
    result = {}
    for stream in _SHARPENED:
        if variances := [each for batch in batches for each in batch[stream]]:
            mean = np.maximum(np.mean(variances, axis=0), 1e-12)
            result[stream] = GlobalVariance(mean, np.maximum(np.var(variances, axis=0), (0.01 * mean) ** 2))
    return result
