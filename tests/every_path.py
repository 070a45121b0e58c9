"""A hidden semi-Markov model by enumeration: the oracle for the aligner."""

from itertools import combinations, product

import numpy as np
from scipy.stats import norm


def emissions(frames, mean, variance, presence):
    """Log-likelihoods, (frames, states). The last columns are multi-space."""
    densities = norm.logpdf(frames[:, None].astype(float), mean, np.sqrt(variance.astype(float)))
    dense = frames.shape[1] - presence.shape[1]
    sparse = densities[..., dense:]
    sparse = np.where(np.isnan(sparse), np.log1p(-presence), np.log(presence) + sparse)
    return densities[..., :dense].sum(axis=2) + sparse.sum(axis=2)


def every_path(scores, duration_mean, duration_variance, optional, cost):
    """The frames in each state on every path, (paths, states), and each path's log-likelihood."""
    frames, states = scores.shape
    paths, costs = [], []
    for taken in product(*([False, True] if skippable else [True] for skippable in optional)):
        used = np.flatnonzero(np.repeat(taken, states // len(optional)))
        for cuts in combinations(range(1, frames), len(used) - 1) if len(used) else ():
            path = np.zeros(states, int)
            path[used] = np.diff([0, *cuts, frames])
            paths.append(path)
            costs.append(cost * np.sum(optional & taken))
    paths = np.array(paths, int).reshape(-1, states)
    lasting = norm.logpdf(paths, duration_mean.ravel(), np.sqrt(duration_variance.ravel())) * (paths > 0)
    return paths, (occupancy_of(paths, frames) * scores).sum(axis=(1, 2)) + lasting.sum(axis=1) - costs


def occupancy_of(paths, frames):
    """(paths, frames, states)"""
    ends, time = paths.cumsum(axis=1)[:, None], np.arange(frames)[:, None]
    return (time < ends) & (time >= ends - paths[:, None])
