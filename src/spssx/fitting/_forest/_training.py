"""Fitting a stream's forests, with their sizes and priors chosen by cross-validation."""

from dataclasses import replace
from math import ceil

import numpy as np

from spssx._arrays import Arrays, Floats
from spssx._progress import step
from spssx.alignment._data import TrainingData
from spssx.alignment._hsmm_fitting import tied_gaussians
from spssx.fitting._forest._fading import LEVELLING, SMOOTHING
from spssx.fitting._forest._growth import ForestRules, Samples, grow_forest
from spssx.fitting._forest._options import ForestOptions
from spssx.fitting._forest._phrase_networks import fit_networks
from spssx.fitting._forest._smooth import fit_process
from spssx.fitting._process._likeness import KernelSum
from spssx.fitting._soft_tree._options import MDL_FACTORS, SoftTreeOptions
from spssx.fitting._soft_tree._training import fit_states
from spssx.regions._hard_tree import HardTree
from spssx.voice._archive import Stored

_CHOSEN = "leaf_size", "strength", "shrinkage"
# The first serves when too few utterances can be held out.
_CANDIDATES = ((3.0, 3.0, 6.0), (2.0, 3.0, 1.0), (3.0, 2.0, 2.0), (8.0, 6.0, 30.0))
_HOLD_OUT_EVERY, _LEAST_UTTERANCES, _TRIAL_TREES = 6, 18, 24
_FEWEST_TREES = 16  # if fewer would fit in the space, their leaves grow
_SMOOTH_SPACE, _BYTES_A_CENTRE = 0.3, 36  # a share of the trees' space; a centre's answers and scale
_NETWORKS, _LEAST_NETWORK_PHONES = 2, 2500
_WINDOW_WEIGHTS = 1.0, 0.3, 0.15  # of statics, deltas and second deltas, in a network's error
_SOFT = SoftTreeOptions(overlap=True, shrinkage=30)


def faded(options: ForestOptions, stream: str, phones: int) -> ForestOptions:
    share = SMOOTHING.share(phones)
    if stream == "spectrum":
        centres = max(1, round(share * options.centres))
        options = replace(options, smooth_share=share * options.smooth_share, centres=centres)
    if phones < _LEAST_NETWORK_PHONES:
        options = replace(options, network_share=0.0)
    levelled = options.level_utterances and LEVELLING.share(phones) > 0
    return replace(options, soft_share=share * options.soft_share, level_utterances=levelled)


def fit_forests(
    data: TrainingData, stream: str, options: ForestOptions, states: list[Samples]
) -> tuple[tuple[Stored, ...], ForestRules]:
    """One for each state, and the rules that they were grown by."""
    rules = _choose_rules(data, states[len(states) // 2], options, options.megabytes * 1e6 / len(states))
    grown = data.workers.map(
        lambda state: grow_forest(states[state], rules, state).trees,
        range(len(states)),
        f"Growing forests ({stream})",
        states[0].growing_bytes,
    )
    return tuple(grown), rules


def fit_soft(data: TrainingData, stream: str, options: ForestOptions) -> tuple[Stored, ...]:
    if not options.soft_share:
        return ()
    factor = MDL_FACTORS.get(stream, MDL_FACTORS["pitch"]) / 2
    leaves = ceil(_SOFT.max_leaves * SMOOTHING.share(len(data.contexts)))
    soft = replace(_SOFT, mdl_factor=factor, max_leaves=leaves, level_utterances=options.level_utterances)
    return tuple(fit_states(data, stream, soft))


def fit_smooth(
    data: TrainingData, stream: str, options: ForestOptions, states: list[Samples]
) -> KernelSum | None:
    if not options.smooth_share:
        return None
    centre_bytes = sum(each.targets.shape[1] for each in states) + _BYTES_A_CENTRE
    room = int(_SMOOTH_SPACE * options.megabytes * 1e6 / centre_bytes)
    return fit_process(states, max(1, min(options.centres, room)), data.workers)


def fit_phrase_networks(
    data: TrainingData, stream: str, options: ForestOptions, states: list[Samples]
) -> Arrays | None:
    if not options.network_share:
        return None
    columns = states[0].targets.shape[1]
    if stream in ("voicing", "duration"):
        by_column = np.ones(columns)
    else:
        by_column = np.repeat(_WINDOW_WEIGHTS, columns // len(_WINDOW_WEIGHTS))
    targets = np.hstack([each.targets for each in states])
    weight = np.hstack([np.outer(each.weight, by_column) for each in states])
    return fit_networks(states[0].answers, targets, weight, data.phone_offsets, _NETWORKS, data.workers)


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
    candidates, utterances = _candidates(samples, options, most_bytes), len(data.frames)
    if None not in (options.strength, options.shrinkage) or utterances < _LEAST_UTTERANCES:
        return candidates[0]
    held_out = np.repeat(np.arange(utterances) % _HOLD_OUT_EVERY == 0, np.diff(data.phone_offsets))
    rest = replace(samples, weight=samples.weight * ~held_out)

    def error(candidate: ForestRules) -> float:
        trial = replace(candidate, trees=min(candidate.trees, _TRIAL_TREES))
        missed = (
            grow_forest(rest, trial, 0).predictions[held_out] - samples.targets[held_out]
        ) @ samples.metric
        return float(samples.weight[held_out] @ (missed**2).sum(axis=1))

    errors = data.workers.map(error, candidates, "Cross-validating", samples.growing_bytes)
    return candidates[np.argmin(list(errors))]


def _candidates(samples: Samples, options: ForestOptions, most_bytes: float) -> list[ForestRules]:
    with step("Growing forests (a trial tree)"):
        tree_bytes = grow_forest(samples, ForestRules(1, options.tried, *_CANDIDATES[0]), 0).bytes_a_tree
    coarser = max(1.0, tree_bytes * min(options.trees, _FEWEST_TREES) / most_bytes)
    given = {name: value for name in _CHOSEN if (value := getattr(options, name)) is not None}
    rules = (
        ForestRules(options.trees, options.tried, leaf_size * coarser, strength, shrinkage, most_bytes)
        for leaf_size, strength, shrinkage in _CANDIDATES
    )
    return list(dict.fromkeys(replace(each, **given) for each in rules))
