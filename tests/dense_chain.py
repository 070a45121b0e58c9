"""The Gaussian chain by dense algebra: the oracle for its kernels."""

import numpy as np


def random_potentials(rng, regions, span, lanes):
    roots = rng.normal(size=(regions, lanes, span, span))
    blocks = (roots @ roots.swapaxes(2, 3) + 0.3 * np.eye(span)).transpose(0, 2, 3, 1)
    return np.concatenate([blocks, rng.normal(size=(regions, 1, span, lanes))], axis=1)


def dense_system(local):
    """H and b of one sequence and one dimension, from a (J + 1, J) potential at each position."""
    length, _, span = local.shape
    precision, linear = np.zeros((length, length)), np.zeros(length)
    for t, potential in enumerate(local):
        pick = np.zeros((span, length))
        pick[np.arange(span), np.maximum(t - np.arange(span), 0)] = 1
        precision += pick.T @ potential[:span] @ pick
        linear += pick.T @ potential[span]
    return precision, linear


def log_potential(local, x):
    """Of (positions, J + 1, J, dimensions) and (positions, dimensions), without the partition function."""
    systems = [dense_system(local[..., d]) for d in range(x.shape[1])]
    return sum(b @ column - 0.5 * column @ h @ column for (h, b), column in zip(systems, x.T, strict=True))
