"""Realignment by the segment Viterbi, over all the streams that have state chains."""

from collections.abc import Sequence

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx._core import chain
from spssx.alignment._data import TrainingData
from spssx.corpus._frames import Frames
from spssx.fitting._chain_realignment import realigned
from spssx.fitting._chain_regions import source_of
from spssx.fitting._state_gcrf._chains import StateChains
from spssx.fitting._state_gcrf._features import features_of
from spssx.fitting._state_gcrf._options import StateGcrfOptions
from spssx.generation._windows import append_deltas
from spssx.regions._moments import Moments
from spssx.voice._contexts import Contexts


def realign(data: TrainingData, models: Sequence[StateChains], options: StateGcrfOptions) -> Ints:
    def search(utterance: int) -> tuple[Ints, float]:
        one = slice(utterance, utterance + 1)
        phones = data.phones_of(one)
        return improve(
            models,
            data.contexts[phones],
            data.frames.read(one),
            data.durations[phones].ravel(),
            options.reach,
        )

    return realigned(data, search, options.realignment_gain)


def improve(
    models: Sequence[StateChains], contexts: Contexts, frames: Frames, durations: Ints, reach: int
) -> tuple[Ints, float]:
    """Eq. 21 to 23: the best durations with each boundary within `reach` frames, and their gain."""
    length, choices, lowest = len(frames.values), 2 * reach + 1, offsets_of(durations) - reach
    candidates = lowest[:, None] + np.arange(choices)
    # The search ignores segments that are empty or outside, so they need only be safe to compute.
    first = np.clip(np.repeat(candidates[:-1], choices, axis=1), 0, length - 1)
    end = np.clip(np.tile(candidates[1:], choices), first + 1, length)

    span = max(model.fields[0].span for model in models)
    chains, potentials = [], []
    for model in models:
        moments = _segment_moments(frames, model.stream, first, end)
        if not np.isfinite(moments.mean).all():
            continue  # an utterance without pitch
        for (field, runs), values in zip(
            model.chains(contexts), features_of(model.stream, moments, model.scale), strict=True
        ):
            chains.append((field, runs, values))
            potentials.append(_widened(field.run_potentials(runs), span))
    features = np.concatenate([values - field.centre for field, _, values in chains], axis=-1)
    boundaries = chain.segment_viterbi(np.concatenate(potentials, axis=-1), features, length, lowest, choices)

    def log_likelihood(choice: Ints) -> float:
        path = np.arange(len(durations)), choice[:-1] * choices + choice[1:]
        return float(sum(field.log_likelihood(runs, values[path]).sum() for field, runs, values in chains))

    return np.diff(boundaries), log_likelihood(boundaries - lowest) - log_likelihood(
        np.full_like(lowest, reach)
    )


def _segment_moments(frames: Frames, stream: str, first: Ints, end: Ints) -> Moments:
    count = (end - first)[..., None].astype(np.float64)
    if stream == "duration":
        return Moments(np.ones_like(count), count, np.zeros_like(count))
    values = frames.stream(source_of(stream))
    values = (values if stream == "voicing" else append_deltas(values)).astype(np.float64)
    sums, squares = (np.cumsum(np.pad(power, ((1, 0), (0, 0))), axis=0) for power in (values, values**2))
    mean = (sums[end] - sums[first]) / count
    return Moments(count, mean, np.maximum((squares[end] - squares[first]) / count - mean**2, 0))


def _widened(potentials: Floats, span: int) -> Floats:
    """The same potentials over more states, for a stream of lower order than another."""
    own = potentials.shape[2]
    wide = np.zeros((len(potentials), span + 1, span, potentials.shape[3]))
    wide[:, :own, :own], wide[:, span, :own] = potentials[:, :own], potentials[:, own]
    return wide
