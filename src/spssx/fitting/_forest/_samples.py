"""What each stream's forests learn from, and how their errors are weighed."""

from dataclasses import replace

import numpy as np

from spssx._arrays import Floats
from spssx._core.models import with_timing
from spssx.alignment._data import TrainingData
from spssx.fitting._forest._fading import LEVELLING
from spssx.fitting._forest._growth import Samples
from spssx.fitting._soft_tree._training import levelled
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool

_STEPS = np.array([1.0, 1.5, 2.5])  # of statics, deltas and second deltas, which matter less and less
_PHONES_AT_FULL_STEP = 25_000  # fewer leave room in the file for finer steps
_PAUSE_WEIGHT = 0.1


def state_samples(data: TrainingData, stream: str, level_utterances: bool) -> list[Samples]:
    """One set for each state; for duration, one for all."""
    moments = data.moments["contour" if stream == "pitch" else stream]
    if level_utterances and stream != "voicing" and (share := LEVELLING.share(len(data.contexts))):
        level = levelled(moments, data.phone_offsets, stream).mean
        moments = replace(moments, mean=level + np.float32(1 - share) * (moments.mean - level))
    mean, frames = moments.mean, moments.count[..., 0]
    columns = mean.shape[2]
    if stream == "duration":
        weight = frames[:, 0] * np.where(data.contexts.pauses, _PAUSE_WEIGHT, 1)
        # A listener hears the length of the phone, far more than how its states share it.
        metric = np.column_stack([np.eye(columns), np.full(columns, 3.0)])
        return [Samples(data.contexts.answers, mean[:, 0], weight, metric, np.full(columns, 0.5))]

    size = columns // len(_STEPS)
    importance, step = np.ones(columns), np.repeat(_STEPS if stream == "spectrum" else _STEPS / 2, size)
    if stream == "spectrum":
        importance[::size] = 0.5  # the gain varies most, and would choose every split
        step = step * np.clip(np.sqrt(len(mean) / _PHONES_AT_FULL_STEP), 0.5, 1)
    elif stream == "pitch":
        importance[1:] = 3
        frames = data.moments["pitch"].count[..., 0] + _PAUSE_WEIGHT * frames
    elif stream == "voicing":
        mean, importance, step = mean[..., :1], importance[:1], step[:1]
    # Spoken states last far more evenly than recorded ones, which misleads the spectrum.
    answers = with_timing(data.contexts.answers, data.durations, stream != "spectrum")
    metric = np.diag(importance)
    # A state's frames are far from independent, so its weight grows more slowly than their number.
    weight = np.sqrt(frames)
    step = step * _noise_share(data, stream, moments)[: len(step)]
    return [Samples(answers, mean[:, s], weight[:, s], metric, step) for s in range(mean.shape[1])]


def _noise_share(data: TrainingData, stream: str, moments: Moments) -> Floats:
    """Below 1 for the columns that the HSMM predicts so well that the usual step would blur them."""
    hsmm, means = (
        data.baseline[stream],
        replace(moments, variance=np.broadcast_to(np.float32(0), moments.mean.shape)),
    )
    leaves = pool(means, hsmm.leaves_of(data.contexts), len(hsmm.mean))
    within = (leaves.count * leaves.variance).sum(axis=0) / leaves.count.sum(axis=0)
    return np.clip(2 * np.sqrt(within / np.maximum(leaves.total().variance, 1e-30)), 0.05, 1)
