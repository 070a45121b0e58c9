"""One round of a field's own boundary search over a corpus."""

from collections.abc import Callable

import numpy as np

from spssx._arrays import Ints
from spssx.alignment._data import TrainingData


def realigned(data: TrainingData, search: Callable[[int], tuple[Ints, float]], least_gain: float) -> Ints:
    """`search` gives an utterance's new durations and their gain in log-likelihood.

    Below `least_gain` a frame the corpus keeps its durations, which ends the training loop.
    """
    utterances = range(len(data.frames))
    durations, gains = zip(*data.workers.map(search, utterances, "Realigning with the chain"), strict=True)
    if sum(gains) <= least_gain * data.durations.sum():
        return data.durations
    return np.concatenate(durations).reshape(data.durations.shape).astype(data.durations.dtype)
