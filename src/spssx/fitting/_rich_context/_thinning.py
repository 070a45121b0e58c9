"""A rich-context voice grows with its corpus, by about 90 MB an hour, so a long corpus is sampled."""

from dataclasses import replace

import numpy as np

from spssx._arrays import offsets_of
from spssx.alignment._data import TrainingData


def thinned(data: TrainingData, phones: int, stream: str) -> TrainingData:
    """Evenly spaced utterances that hold about so many phones, with the moments that `stream` needs."""
    if len(data.contexts) <= phones:
        return data
    lengths = np.diff(data.phone_offsets)
    count = max(len(lengths) * phones // len(data.contexts), 1)
    kept = np.arange(count) * len(lengths) // count
    rows = np.repeat(np.isin(np.arange(len(lengths)), kept), lengths)
    return replace(
        data,
        contexts=data.contexts[rows],
        phone_offsets=offsets_of(lengths[kept]),
        frames=data.frames.select(kept),
        durations=data.durations[rows],
        moments={name: data.moments[name][rows] for name in (stream, "pitch", "voicing")},
    )
