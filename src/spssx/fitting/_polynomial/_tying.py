"""Which segments share a polynomial: the paper's K-means over triphones, or a decision tree."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from spssx._arrays import Floats, Ints
from spssx._progress import part, parts, step
from spssx.alignment._data import TrainingData
from spssx.fitting._polynomial._estimation import (
    Sums,
    fit_coefficients,
    fit_variances,
    membership,
    shrink_coefficients,
)
from spssx.fitting._polynomial._k_means import split_clusters
from spssx.fitting._polynomial._options import PolynomialOptions
from spssx.fitting._polynomial._segmentation import phone_set
from spssx.fitting._polynomial._triphones import MONOPHONE, TRIPHONE, triphone_keys
from spssx.regions._hard_growth import grow_tree
from spssx.regions._hard_tree import HardTree, pack_trees
from spssx.regions._moments import Moments
from spssx.voice._archive import Stored

_LEAST_DIPHONES = 5  # a rarer diphone is no better a back-off than its centre phone
_LEAST_LEAF_PHONES = 2
_BLOCK = 16_384  # segments


@dataclass(frozen=True, eq=False)
class Tying:
    lookup: Stored  # how the engine finds a phone's model
    members: csr_array  # (models, segments)
    coefficients: Floats


def tie(data: TrainingData, segments: Sums, options: PolynomialOptions) -> Tying:
    phones = phone_set(data)
    keys = triphone_keys(data.contexts.labels, phones, data.phone_offsets)
    # Distances are in units of the error that the centre phone alone leaves.
    monophones = segments.pool(_groups(keys[MONOPHONE])[1])
    variances = fit_variances(monophones, fit_coefficients(monophones), segments.total_variance())
    scale = np.sqrt(np.average(variances, axis=0, weights=monophones.count + 1e-9))
    if options.tying == "tree":
        return _by_tree(data, segments, scale, options)
    return _by_k_means(phones, keys, segments, scale, options.tied_share)


def _groups(keys: Ints) -> tuple[Ints, csr_array]:
    distinct, group = np.unique(keys, return_inverse=True)
    return distinct, membership(group, len(distinct))


def _points(sums: Sums, scale: Floats) -> Floats:
    """Each row's own polynomial. The basis is orthonormal, so distances are those of the trajectories."""
    level = np.zeros_like(sums.cross)
    level[:, 0] = sums.cross[:, 0] / np.maximum(sums.count, 1)[:, None]
    # Half a frame of a level line keeps the polynomial of a short segment from swinging.
    return (shrink_coefficients(sums, level, 0.5) / scale).reshape(len(level), -1)


def _by_k_means(phones: tuple[str, ...], keys: Ints, segments: Sums, scale: Floats, share: float) -> Tying:
    triphones, firsts, triphone = np.unique(keys[TRIPHONE], return_index=True, return_inverse=True)
    sums = segments.pool(membership(triphone, len(triphones)))
    centres = np.unique(keys[MONOPHONE, firsts], return_inverse=True)[1]
    clusters = split_clusters(_points(sums, scale), sums.count, centres, round(share * len(triphones)))
    table, members = [triphones], [membership(clusters[triphone], int(clusters.max()) + 1)]
    for level in range(TRIPHONE + 1, len(keys)):
        distinct, pooled = _groups(keys[level])
        kept = np.flatnonzero(pooled.sum(axis=1) >= (_LEAST_DIPHONES if level < MONOPHONE else 0))
        table.append(distinct[kept])
        members.append(pooled[kept])
    everyone, all_keys = vstack(members, format="csr"), np.concatenate(table)
    models = np.append(clusters, np.arange(members[0].shape[0], everyone.shape[0])).astype(np.int32)
    order = np.argsort(all_keys)
    sums = segments.pool(everyone)
    coefficients = fit_coefficients(sums)
    coefficients[sums.count == 0] = coefficients[-1]  # seen only in utterances without a voiced frame
    return Tying({"phones": phones, "keys": all_keys[order], "models": models[order]}, everyone, coefficients)


def _by_tree(data: TrainingData, segments: Sums, scale: Floats, options: PolynomialOptions) -> Tying:
    typical = max(float(segments.count.mean()), 1)
    with step("Growing trees (of polynomials)"):
        with part(0, 0.2):
            points = np.empty((len(segments.count), segments.cross[0].size), np.float32)
            for first in parts(range(0, len(points), _BLOCK)):
                points[first : first + _BLOCK] = _points(segments[first : first + _BLOCK], scale)
        with part(0.2, 1):
            tree = grow_tree(
                data.contexts.answers,
                Moments(segments.count[:, None], points, np.zeros(points.shape, np.float32)),
                np.ones(points.shape[1]),
                tied=True,
                mdl_factor=options.mdl_factor,
                min_occupancy=_LEAST_LEAF_PHONES * typical,
            )
    del points
    members = membership(tree.leaf_of(data.contexts.answers), tree.leaves)
    leaves = segments.pool(members)
    if options.shrinkage == 0:
        return Tying(pack_trees([tree]), members, fit_coefficients(leaves))
    return Tying(pack_trees([tree]), members, shrink_down(tree, leaves, options.shrinkage * typical))


def shrink_down(tree: HardTree, leaves: Sums, frames: float) -> Floats:
    """The polynomials of the leaves, where each node's is drawn towards its parent's."""
    if tree.leaves == 1:
        return fit_coefficients(leaves)
    # With the leaves last and reversed, a child's number in the tree is its index among all the nodes.
    children, inner = np.stack([tree.no, tree.yes], axis=1), len(tree.question)
    nodes = leaves[np.r_[np.zeros(inner, int), tree.leaves - 1 : -1 : -1]]
    levels: list[Ints] = [np.zeros(1, np.int64)]
    while (below := children[levels[-1]]).max() > 0:
        levels.append(below[below > 0])
    for level in reversed(levels):
        for sums in (nodes.gram, nodes.cross):
            sums[level] = sums[children[level]].sum(axis=1)
    coefficients = np.empty_like(nodes.cross)
    coefficients[:1] = fit_coefficients(nodes[:1])
    for level in levels:
        below = children[level].ravel()
        coefficients[below] = shrink_coefficients(nodes[below], coefficients[level.repeat(2)], frames)
    return coefficients[: inner - 1 : -1]
