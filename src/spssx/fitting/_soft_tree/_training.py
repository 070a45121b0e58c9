"""Fits the soft trees of a stream to an aligned corpus."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spssx._arrays import Ints
from spssx._progress import part
from spssx.alignment._data import TrainingData
from spssx.alignment._hsmm_fitting import variance_floor
from spssx.fitting._soft_tree._options import MDL_FACTORS, SoftTreeOptions
from spssx.regions._hard_growth import grow_tree
from spssx.regions._hard_tree import pack_trees
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool
from spssx.regions._soft_growth import Askable, SoftRules, grow_soft_tree, growing_bytes
from spssx.regions._soft_means import leaf_means
from spssx.regions._soft_tree import SoftTree
from spssx.voice._archive import Stored

_VARIANCE_FLOOR = 0.01  # of the stream's variance
_VARIANCE_MDL_FACTOR = 3.0
_VARIANCE_PHONES = 30


def fit_states(
    data: TrainingData, stream: str, options: SoftTreeOptions, trees: Sequence[SoftTree] = ()
) -> list[Stored]:
    """Grows the trees unless they are given."""
    moments = data.moments["contour" if stream == "pitch" and options.contour else stream]
    contexts, whole = data.contexts, moments.total()
    floor = variance_floor(stream, whole, _VARIANCE_FLOOR)
    samples = Askable(contexts.answers, contexts.question_count, contexts.numbers)
    targets = levelled(moments, data.phone_offsets, stream) if options.level_utterances else moments

    def fit(state: int) -> Stored:
        target = targets[:, state]
        phone = _count_of_a_phone(target)
        rules = SoftRules(
            MDL_FACTORS[stream] if options.mdl_factor is None else options.mdl_factor,
            options.max_leaves - 1,
            options.min_phones * phone,
            options.shrinkage * phone,
            options.overlap,
        )
        with part(0, grown := 0.1 if trees else 0.9):
            tree = trees[state] if trees else grow_soft_tree(samples, target, rules)
        with part(grown, solved := (2 * grown + 1) / 3):
            means = leaf_means(tree, samples, target, rules.ridge)
        # A state that never saw a dimension, as when it is never voiced, takes the stream's mean.
        means = np.where(target.count.any(axis=0), means, whole.mean)
        observed = moments[:, state]
        with part(solved, blended := (solved + 1) / 2):
            errors = observed.mean - tree.blend(samples.answers, samples.numbers, means)
        residuals = Moments(observed.count, np.zeros_like(errors), observed.variance + errors**2)
        least = _VARIANCE_PHONES * phone if options.variance == "tree" else np.inf
        with part(blended, 1):
            variance_tree = grow_tree(
                samples.answers, residuals, floor, mdl_factor=_VARIANCE_MDL_FACTOR, min_occupancy=least
            )
        # Eq. 21, over the whole state or over each leaf of the variance tree.
        pooled = pool(residuals, variance_tree.leaf_of(samples.answers), variance_tree.leaves)
        variances = np.maximum(np.where(pooled.count >= 1, pooled.variance, whole.variance), floor)
        seen = np.where(observed.count > 0, observed.mean, whole.mean)
        bounds = np.stack([seen.min(axis=0), seen.max(axis=0)])
        return (
            {"means": means, "bounds": bounds, "variances": variances}
            | tree.arrays()
            | pack_trees([variance_tree])
        )

    task_bytes = growing_bytes(contexts, moments, 0 if trees else options.max_leaves)
    return list(
        data.workers.map(fit, range(moments.mean.shape[1]), f"Fitting soft trees ({stream})", task_bytes)
    )


def _count_of_a_phone(moments: Moments) -> float:
    """The typical count of the phones that have any; posteriors leave a trace of a count in many."""
    count = moments.count[:, 0].astype(np.float64)
    return float(count.sum() / max(np.minimum(count, 1).sum(), 1))


def levelled(moments: Moments, phone_offsets: Ints, stream: str) -> Moments:
    """Moves each utterance's static features to the corpus's mean.

    Otherwise the trees learn a recording's key from factors that happen to identify it, such as its length.
    """
    statics = moments.mean.shape[-1] // (1 if stream == "duration" else 3)
    count, mean = moments.count[..., :statics], moments.mean[..., :statics] - moments.total().mean[:statics]
    sums, counts = (np.add.reduceat(each.sum(axis=1), phone_offsets[:-1]) for each in (count * mean, count))
    shifted = np.array(moments.mean)
    shifted[..., :statics] -= np.repeat(sums / np.maximum(counts, 1e-9), np.diff(phone_offsets), axis=0)[
        :, None
    ]
    return replace(moments, mean=shifted)
