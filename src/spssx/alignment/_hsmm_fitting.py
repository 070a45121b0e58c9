"""Clustering the HSMM's states, and the M step for tied Gaussians."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._workers import Workers
from spssx.alignment._hsmm import Hsmm, HsmmOptions
from spssx.regions._hard_growth import grow_tree
from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool
from spssx.voice._contexts import Contexts
from spssx.voice._model import StateGaussians

LEAST_PROBABILITY = 1e-3  # of being voiced, or unvoiced
_LEAST_VARIANCE = 1e-8
_LEAST_DURATION_VARIANCE = 0.25  # durations are whole frames, so a narrower density means nothing


def variance_floor(stream: str, overall: Moments, share: Floats | float) -> Floats:
    return np.maximum(
        share * overall.variance, _LEAST_DURATION_VARIANCE if stream == "duration" else _LEAST_VARIANCE
    )


def tied_gaussians(stream: str, moments: Moments, leaf: Ints, leaves: int, floor: float) -> StateGaussians:
    return leaf_gaussians(stream, pool(moments, leaf, leaves), leaf, floor)


def leaf_gaussians(stream: str, pooled: Moments, leaf: Ints, floor: float) -> StateGaussians:
    """The likeliest Gaussian of each leaf, (leaves, columns). A leaf without frames gets that of all frames.

    A leaf that few phones reach has a higher floor. It does not depend on the alignment, so EM still ascends.
    """
    overall = pooled.total()
    phones = np.maximum(np.bincount(leaf.ravel(), minlength=len(pooled.mean)), 1)
    empty = pooled.count < 1e-3
    if stream == "voicing":
        voiced = np.clip(np.where(empty, overall.mean, pooled.mean), LEAST_PROBABILITY, 1 - LEAST_PROBABILITY)
        return StateGaussians(voiced.astype(np.float32), (voiced * (1 - voiced)).astype(np.float32))
    mean, variance = pooled.mean.astype(np.float32), pooled.variance.astype(np.float32)
    np.copyto(mean, overall.mean, where=empty)
    np.copyto(variance, overall.variance, where=empty)
    counts, kind = np.unique(phones, return_inverse=True)
    floors = variance_floor(stream, overall, np.maximum(floor, 0.5 / counts[:, None] ** 2)).astype(np.float32)
    return StateGaussians(mean, np.maximum(variance, floors[kind], out=variance))


def reestimate(model: Hsmm, contexts: Contexts, moments: Mapping[str, Moments]) -> Hsmm:
    leaves, floor = int(model.leaf_offsets[-1]), model.options.variance_floor
    gaussians = tied_gaussians(model.stream, moments[model.stream], model.leaves_of(contexts), leaves, floor)
    return replace(model, mean=gaussians.mean, variance=gaussians.variance)


def cluster(
    contexts: Contexts,
    moments: Mapping[str, Moments],
    streams: Sequence[str],
    options: HsmmOptions,
    workers: Workers,
) -> dict[str, Hsmm]:
    """Grows a tree for each state of each stream."""
    grown_on = {stream: "pitch" if stream == "voicing" else stream for stream in streams}
    sources = list(dict.fromkeys(grown_on.values()))

    def floor_of(stream: str) -> Floats:
        overall = pool(moments[stream], np.zeros(moments[stream].mean.shape[:2], np.int64), 1)[0]
        return variance_floor(stream, overall, options.variance_floor)

    floors = dict(zip(sources, workers.map(floor_of, sources), strict=True))

    def grow(task: tuple[str, int]) -> HardTree:
        stream, state = task
        return grow_tree(
            contexts.answers,
            moments[stream][:, state],
            floors[stream],
            frames=moments["voicing"].count[:, state, 0] if stream == "pitch" else None,
            mdl_factor=options.mdl_factor,
            min_occupancy=options.min_occupancy / (2 if stream == "duration" else 1),
        )

    tasks = [(stream, state) for stream in floors for state in range(moments[stream].mean.shape[1])]
    task_bytes = 2 * max(moments[stream].mean[:, 0].nbytes for stream in sources)
    grown = dict(zip(tasks, workers.map(grow, tasks, "Growing trees", task_bytes), strict=True))

    def estimate(stream: str) -> Hsmm:
        trees = tuple(tree for (owner, _), tree in grown.items() if owner == grown_on[stream])
        blank = np.empty((0, 0))
        return reestimate(Hsmm(stream, options, trees, blank, blank), contexts, moments)

    return dict(zip(streams, workers.map(estimate, streams), strict=True))
