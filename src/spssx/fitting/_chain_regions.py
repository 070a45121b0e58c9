"""Turns the `regions` option into regions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from spssx._arrays import Floats
from spssx.alignment._data import TrainingData
from spssx.fitting._hsmm import clustered
from spssx.generation._windows import WINDOWS
from spssx.models._chain._options import ChainOptions
from spssx.regions._hard_growth import pruned
from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments
from spssx.regions._overlapping import OverlappingRegions
from spssx.regions._overlapping_growth import Growth
from spssx.regions._soft_growth import growing_bytes
from spssx.voice._model import STATES

T = TypeVar("T")

_MOST_LEAVES = 4000  # in each of the HSMM's trees, which bounds the memory that a long corpus takes


def source_of(stream: str) -> str:
    """A chain has no gaps, so it describes the interpolated pitch."""
    return "contour" if stream == "pitch" else stream


def static_moments(data: TrainingData, stream: str) -> Moments:
    moments = data.moments[source_of(stream)]
    return moments[..., : moments.mean.shape[-1] // len(WINDOWS)]


def choose_regions(
    data: TrainingData,
    stream: str,
    options: ChainOptions,
    moments: Moments,
    residual: Callable[[OverlappingRegions], Floats],
) -> OverlappingRegions:
    """`moments` are what the trees should explain: (phones, states or 1, dimensions).

    `residual` fits a chain on some regions and gives, in that shape, the mean of x - μ. That is the
    gradient of the likelihood by the linear term of a new region, so trees on it find the regions that
    would raise the likelihood fastest.
    """
    if options.regions == "trees":
        clustering = data.baseline[stream].options
        if options.mdl_factor is not None:
            clustering = replace(clustering, mdl_factor=options.mdl_factor)
        trees = clustered(data, stream, clustering).trees
        hard = tuple(pruned(tree, data.contexts.answers, _MOST_LEAVES) for tree in trees)
        return OverlappingRegions(hard * (STATES // len(hard)))
    # The spectrum's many dimensions give a split more evidence than any other stream has.
    leaves = options.leaves or max(round((2 if stream == "spectrum" else 1) * len(data.contexts) ** 0.5), 2)
    return _grown(data, stream, Growth(leaves, options.question_share), options, moments, residual)


def _grown(
    data: TrainingData,
    stream: str,
    growth: Growth,
    options: ChainOptions,
    moments: Moments,
    residual: Callable[[OverlappingRegions], Floats],
) -> OverlappingRegions:
    answers, description = data.contexts.answers, f"Growing the regions of the {stream}"
    task_bytes = answers.nbytes + 8 * moments.mean[:, 0].nbytes
    if options.regions == "soft":
        task_bytes += growing_bytes(data.contexts, moments, growth.leaves)

    def each_state(job: Callable[[Moments, int], T], targets: Moments = moments) -> tuple[T, ...]:
        states = range(targets.mean.shape[1])
        grown = tuple(
            data.workers.map(lambda s: job(targets[:, s].copy(), s), states, description, task_bytes)
        )
        return grown * (STATES // len(grown))

    def grow(layer: int, own: Moments, state: int) -> HardTree:
        return growth.hard(answers, own, (state, layer))

    match options.regions:
        case "soft":
            return OverlappingRegions(soft=each_state(lambda own, _: growth.soft(data.contexts, own)))
        case "overlapping":
            by_state = each_state(
                lambda own, s: growth.boosted(answers, own, options.trees, options.learning_rate, s)
            )
            hard = tuple(tree for layer in zip(*by_state, strict=True) for tree in layer)
        case "grown":
            hard = each_state(partial(grow, 0))
            for layer in range(1, options.trees):
                # A full step would leave the next tree nothing but noise to explain.
                kept = (1 - options.learning_rate) ** layer
                left = kept * moments.mean + (1 - kept) * residual(OverlappingRegions(hard))
                hard += each_state(partial(grow, layer), replace(moments, mean=left))
    return OverlappingRegions(hard)
