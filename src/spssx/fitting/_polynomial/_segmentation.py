"""Viterbi training: the phone boundaries that suit polynomial segments."""

from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx._core import polynomial as kernels
from spssx.alignment._data import TrainingData
from spssx.corpus._frames import Frames
from spssx.fitting._polynomial._estimation import fit_coefficients, fit_variances, membership, sum_corpus
from spssx.fitting._polynomial._options import PolynomialOptions
from spssx.fitting._polynomial._triphones import MONOPHONE, TRIPHONE, triphone_keys
from spssx.voice._label import phone_of

# A rarer triphone would fit its own segments wherever they lie, so it shares its centre phone's model.
_LEAST_SEGMENTS = 10
_LEAST_GAIN = 0.01  # the paper's delta, in nats a frame


@dataclass(frozen=True, eq=False)
class Segmentation:
    lengths: Ints  # of each phone, in frames
    log_likelihoods: tuple[float, ...]  # S(i), after each search


# The streams of a voice are fitted one by one, but share one segmentation.
_found: WeakKeyDictionary[TrainingData, dict[tuple[int, ...], Segmentation]] = WeakKeyDictionary()


def segment(data: TrainingData, options: PolynomialOptions) -> Segmentation:
    settings = options.order, options.window, options.resegmentations
    known = _found.setdefault(data, {})
    if settings not in known:
        known[settings] = _train(data, *settings)
    return known[settings]


def phone_set(data: TrainingData) -> tuple[str, ...]:
    return tuple(sorted(set(map(phone_of, data.contexts.labels))))


def lowest_pitch(data: TrainingData) -> float:
    """The paper's "probable minimum" of log F0: three standard deviations below the mean."""
    total = data.moments["pitch"].total()
    return float(total.mean[0] - 3 * np.sqrt(total.variance[0]))


def floored_pitch(frames: Frames, floor: float) -> Floats:
    return np.nan_to_num(frames.stream("pitch"), nan=floor)


def _train(data: TrainingData, order: int, window: int, iterations: int) -> Segmentation:
    lengths = data.durations.sum(axis=1, dtype=np.int64)
    if not iterations:
        return Segmentation(lengths, ())
    keys = triphone_keys(data.contexts.labels, phone_set(data), data.phone_offsets)
    _, triphone, counts = np.unique(keys[TRIPHONE], return_inverse=True, return_counts=True)
    own = counts[triphone] >= _LEAST_SEGMENTS
    models, model_of = np.unique(np.where(own, keys[TRIPHONE], keys[MONOPHONE]), return_inverse=True)
    members, floor = membership(model_of, len(models)), lowest_pitch(data)

    def features(frames: Frames) -> Floats:
        return np.hstack([frames.stream("spectrum"), floored_pitch(frames, floor)])

    def search(lengths: Ints, coefficients: Floats, variances: Floats, batch: slice) -> tuple[Ints, float]:
        phones = data.phones_of(batch)
        boundaries = offsets_of(lengths[phones])
        reach = np.full(len(boundaries), window // 2)
        reach[data.phone_offsets[batch] - phones.start] = 0  # no phone leaves its utterance
        frames = features(data.frames.read(batch))
        moved, score = kernels.resegment(frames, boundaries, reach, coefficients, variances, model_of[phones])
        return np.diff(moved), score

    scores: list[float] = []
    while len(scores) < iterations and not (
        scores[1:] and scores[-1] - scores[-2] < _LEAST_GAIN * lengths.sum()
    ):
        sums = sum_corpus(data, lengths, features, order).pool(members)
        coefficients = fit_coefficients(sums)
        variances = fit_variances(sums, coefficients, sums.total_variance())
        task = partial(search, lengths, coefficients, variances)
        found = data.workers.map(task, data.frames.batches(), "Moving the segments' boundaries")
        parts, part_scores = zip(*found, strict=True)
        lengths = np.concatenate(parts)
        scores.append(sum(part_scores))
    return Segmentation(lengths, tuple(scores))
