"""Top-down K-means: clusters are split in two until there are enough (Au Yeung, Li and Siu, 2005)."""

import numpy as np
from scipy.sparse import csr_array

from spssx._arrays import Bools, Floats, Ints

_LLOYD_ROUNDS = 8


def split_clusters(points: Floats, weights: Floats, clusters: Ints, count: int) -> Ints:
    """Refines `clusters`, numbered from 0 without gaps, to `count`, or until none holds two distinct points.

    Each round bisects every cluster at once and keeps the better half of the splits, by the drop in weighted
    squared error. Nothing is random: a bisection starts from the cluster's most outlying point.
    """
    clusters = clusters.copy()
    while (made := int(clusters.max()) + 1) < count:
        moved, gains = _bisect(points, weights, clusters, made)
        useful = np.count_nonzero(gains > 1e-12 * weights.mean())
        if not useful:
            break
        chosen = np.argsort(-gains, kind="stable")[: min(count - made, (useful + 1) // 2)]
        offspring = np.arange(made)
        offspring[chosen] = made + np.arange(len(chosen))
        clusters[moved] = offspring[clusters[moved]]
    return clusters


def _bisect(points: Floats, weights: Floats, clusters: Ints, count: int) -> tuple[Bools, Floats]:
    """Which points leave their cluster under 2-means, and what each cluster gains."""
    centred = points - _centroids(points, weights, clusters, count)[0][clusters]
    outlying = np.lexsort((weights * np.einsum("nk,nk->n", centred, centred), clusters))
    seeds = outlying[np.cumsum(np.bincount(clusters)) - 1]
    moved = np.einsum("nk,nk->n", centred, centred[seeds[clusters]]) > 0
    for remaining in range(_LLOYD_ROUNDS, -1, -1):
        means, masses = _centroids(centred, weights, 2 * clusters + moved, 2 * count)
        lengths = np.einsum("ck,ck->c", means, means)
        normal, offset = means[1::2] - means[::2], (lengths[1::2] - lengths[::2]) / 2
        nearer = np.einsum("nk,nk->n", centred, normal[clusters]) > offset[clusters]
        if not remaining or np.array_equal(nearer, moved):
            break
        moved = nearer
    return moved, (masses * lengths).reshape(count, 2).sum(axis=1)


def _centroids(points: Floats, weights: Floats, clusters: Ints, count: int) -> tuple[Floats, Floats]:
    members = csr_array((weights, (clusters, np.arange(len(points)))), shape=(count, len(points)))
    masses = members.sum(axis=1)
    return members @ points / np.maximum(masses, 1e-30)[:, None], masses
