"""What a forest learns from, and how its sizes and priors are chosen."""

from dataclasses import replace

import numpy as np

from spssx._arrays import Floats
from spssx.models._data import TrainingData
from spssx.models._forest._options import ForestOptions
from spssx.models._forest._timing import with_timing
from spssx.models._hsmm_fitting import tied_gaussians
from spssx.models._soft_tree._options import MDL_FACTORS, SoftTreeOptions
from spssx.models._soft_tree._state import SoftState
from spssx.models._soft_tree._training import _levelled as levelled
from spssx.models._soft_tree._training import fit_states
from spssx.regions._forest import TreeSum
from spssx.regions._forest_growth import ForestRules, Samples, grow_forest
from spssx.regions._hard_tree import HardTree

# Leaf size, strength and shrinkage. The first serves when too few utterances can be held out.
_CANDIDATES = ((3.0, 2.0, 2.0), (3.0, 1.0, 1.0), (3.0, 3.0, 6.0), (6.0, 2.0, 12.0))
_HOLD_OUT_EVERY, _LEAST_UTTERANCES = 6, 18
_FEWEST_TREES = 16  # if fewer would fit in the space, their leaves grow
_STEPS = (1.0, 1.5, 2.5)  # of statics, deltas and second deltas, which matter less and less
_PAUSE_WEIGHT = 0.1
_SOFT = SoftTreeOptions(overlap=True, shrinkage=30)


def fit_forests(data: TrainingData, stream: str, options: ForestOptions) -> tuple[TreeSum, ...]:
    states = _samples(data, stream, options)
    rules = _choose_rules(data, states[len(states) // 2], options, options.megabytes * 1e6 / len(states))
    grown = data.workers.map(
        lambda state: grow_forest(states[state], rules, state).trees,
        range(len(states)),
        f"Growing forests for {stream}",
    )
    return tuple(grown)


def fit_soft(data: TrainingData, stream: str, options: ForestOptions) -> tuple[SoftState, ...]:
    if not options.soft_share:
        return ()
    factor = MDL_FACTORS.get(stream, MDL_FACTORS["pitch"]) / 2
    soft = replace(
        _SOFT, mdl_factor=factor, level_utterances=options.level_utterances, contour=stream == "pitch"
    )
    return tuple(fit_states(data, stream, soft))


def fit_variance(data: TrainingData, stream: str) -> tuple[tuple[HardTree, ...], Floats]:
    """Variances need far fewer regions than means, and the aligning HSMM's serve."""
    hsmm, moments = data.baseline[stream], data.moments["contour" if stream == "pitch" else stream]
    leaves = hsmm.leaves_of(data.contexts)
    return hsmm.trees, tied_gaussians(
        stream, moments, leaves, len(hsmm.mean), hsmm.options.variance_floor
    ).variance


def _samples(data: TrainingData, stream: str, options: ForestOptions) -> list[Samples]:
    moments = data.moments["contour" if stream == "pitch" else stream]
    if options.level_utterances and stream != "voicing":
        moments = levelled(moments, data.phone_offsets, stream)
    mean, frames = moments.mean, moments.count[..., 0]
    if stream == "duration":
        weight = frames[:, 0] * np.where(data.contexts.pauses, _PAUSE_WEIGHT, 1)
        return [
            Samples(
                data.contexts.answers, mean[:, 0], weight, np.ones(mean.shape[2]), np.full(mean.shape[2], 0.5)
            )
        ]
    size = mean.shape[2] // len(_STEPS)
    importance, step = np.ones(mean.shape[2]), np.repeat(_STEPS, size)
    if stream == "voicing":
        mean, importance, step = mean[..., :1], importance[:1], step[:1]
    elif stream == "pitch":
        frames = data.moments["pitch"].count[..., 0] + _PAUSE_WEIGHT * frames
    elif stream == "spectrum":
        importance[::size] = 0.5  # the gain varies most, and would choose every split
    if size == 1:
        step = step / 2
    answers = with_timing(data.contexts.answers, data.durations)
    # A state's frames are far from independent, so its weight grows more slowly than their number.
    return [
        Samples(answers, mean[:, s], np.sqrt(frames[:, s]), importance, step) for s in range(mean.shape[1])
    ]


def _choose_rules(
    data: TrainingData, samples: Samples, options: ForestOptions, most_bytes: float
) -> ForestRules:
    """The candidate with the least error on held-out utterances, judged on one state."""
    given = options.leaf_size, options.strength, options.shrinkage
    rules = ForestRules(options.trees, options.tried, *_CANDIDATES[0], most_bytes)
    tree_bytes = grow_forest(samples, replace(rules, trees=1), 0).bytes_a_tree
    coarser = max(1.0, tree_bytes * min(options.trees, _FEWEST_TREES) / most_bytes)
    candidates = {}
    for leaf_size, *priors in _CANDIDATES:
        values = [
            mine if mine is not None else v
            for mine, v in zip(given, (leaf_size * coarser, *priors), strict=True)
        ]
        candidates[replace(rules, leaf_size=values[0], strength=values[1], shrinkage=values[2])] = None
    first, utterances = next(iter(candidates)), len(data.frames)
    if None not in given[1:] or utterances < _LEAST_UTTERANCES:
        return first

    held_out = np.repeat(np.arange(utterances) % _HOLD_OUT_EVERY == 0, np.diff(data.phone_offsets))
    rest = replace(samples, weight=samples.weight * ~held_out)

    def error(candidate: ForestRules) -> float:
        missed = (grow_forest(rest, candidate, 0).predictions - samples.targets)[
            held_out
        ] * samples.importance
        return float(samples.weight[held_out] @ (missed**2).sum(axis=1))

    errors = list(data.workers.map(error, candidates, "Cross-validating"))
    return list(candidates)[int(np.argmin(errors))]
