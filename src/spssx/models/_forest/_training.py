"""What a forest learns from, and how its sizes and priors are chosen."""

from dataclasses import replace

import numpy as np

from spssx._arrays import Floats
from spssx.models._data import TrainingData
from spssx.models._forest._options import ForestOptions
from spssx.models._forest._samples import state_samples
from spssx.models._hsmm_fitting import tied_gaussians
from spssx.models._soft_tree._options import MDL_FACTORS, SoftTreeOptions
from spssx.models._soft_tree._state import SoftState
from spssx.models._soft_tree._training import fit_states
from spssx.regions._forest import TreeSum
from spssx.regions._forest_growth import ForestRules, Samples, grow_forest
from spssx.regions._hard_tree import HardTree

# Leaf size, strength and shrinkage. The first serves when too few utterances can be held out.
_CANDIDATES = ((3.0, 3.0, 6.0), (3.0, 2.0, 2.0), (8.0, 6.0, 20.0), (8.0, 6.0, 80.0))
_HOLD_OUT_EVERY, _LEAST_UTTERANCES = 6, 18
_FEWEST_TREES = 16  # if fewer would fit in the space, their leaves grow
_SOFT = SoftTreeOptions(overlap=True, shrinkage=30)


def fit_forests(data: TrainingData, stream: str, options: ForestOptions) -> tuple[TreeSum, ...]:
    states = state_samples(data, stream, options.level_utterances)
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
        _SOFT, mdl_factor=factor, level_utterances=options.level_utterances
    )
    return tuple(fit_states(data, stream, soft))


def fit_variance(data: TrainingData, stream: str) -> tuple[tuple[HardTree, ...], Floats]:
    """Variances need far fewer regions than means, and the aligning HSMM's serve."""
    hsmm, moments = data.baseline[stream], data.moments["contour" if stream == "pitch" else stream]
    leaves = hsmm.leaves_of(data.contexts)
    return hsmm.trees, tied_gaussians(
        stream, moments, leaves, len(hsmm.mean), hsmm.options.variance_floor
    ).variance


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
        ] @ samples.metric
        return float(samples.weight[held_out] @ (missed**2).sum(axis=1))

    errors = list(data.workers.map(error, candidates, "Cross-validating"))
    return list(candidates)[int(np.argmin(errors))]
