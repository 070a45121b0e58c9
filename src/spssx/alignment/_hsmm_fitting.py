"""Clustering the HSMM's states, and the M step for tied Gaussians."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._workers import Workers
from spssx.alignment._hsmm import Hsmm, HsmmOptions
from spssx.regions._hard_growth import grow_tree, pool
from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments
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
    phones = np.maximum(np.bincount(leaf.ravel(), minlength=len(pooled.mean)), 1)[:, None]
    empty = pooled.count < 1e-3
    mean = np.where(empty, overall.mean, pooled.mean)
    variance = np.where(empty, overall.variance, pooled.variance)
    if stream == "voicing":
        mean = np.clip(mean, LEAST_PROBABILITY, 1 - LEAST_PROBABILITY)
        variance = mean * (1 - mean)
    else:
        variance = np.maximum(variance, variance_floor(stream, overall, np.maximum(floor, 0.5 / phones**2)))
    return StateGaussians(mean.astype(np.float32), variance.astype(np.float32))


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
    grown = dict(zip(tasks, workers.map(grow, tasks, "Growing trees"), strict=True))

    def estimate(stream: str) -> Hsmm:
        trees = tuple(tree for (owner, _), tree in grown.items() if owner == grown_on[stream])
        blank = np.empty((0, 0))
        return reestimate(Hsmm(stream, options, trees, blank, blank), contexts, moments)

    return dict(zip(streams, workers.map(estimate, streams), strict=True))
