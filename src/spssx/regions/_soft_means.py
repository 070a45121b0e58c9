"""The means of a soft tree's leaves, from the normal equations."""

import numpy as np

from spssx._arrays import Floats
from spssx.regions._moments import Moments
from spssx.regions._soft_growth import Askable
from spssx.regions._soft_tree import SoftTree

# Of the total count. With it, a child that never saw a dimension takes its parent's mean.
_LEAST_RIDGE = 1e-12


def leaf_means(tree: SoftTree, samples: Askable, moments: Moments, ridge: float = 0) -> Floats:
    """Solves R μ = P (Eqs. 18 to 20) for μ, (leaves, dimensions).

    `ridge` penalises the square of what each split adds: the step from its "no" to its "yes" child.
    """
    whole = moments.total()
    groups, dimensions = moments.count.shape[1], moments.mean.shape[1]
    r = np.zeros((groups, tree.leaves, tree.leaves))
    p = np.zeros((tree.leaves, dimensions))
    mass = np.zeros(tree.leaves)
    for rows, memberships in tree.membership_blocks(samples.answers, samples.numbers):
        count = moments.count[rows].astype(np.float64)
        for group in range(groups):
            weighted = memberships * np.sqrt(count[:, group, None])
            r[group] += weighted.T @ weighted
        p += memberships.T @ (count * (moments.mean[rows] - whole.mean))
        mass += count[:, 0] @ memberships

    to_leaves = _steps_to_leaves(tree, mass)
    gram, right = to_leaves.T @ r @ to_leaves, to_leaves.T @ p
    for group, matrix in enumerate(gram):
        penalty = np.r_[0, np.full(tree.splits, ridge)] + _LEAST_RIDGE * (whole.count[group] or 1)
        right[:, group::groups] = np.linalg.solve(matrix + np.diag(penalty), right[:, group::groups])
    right[0] += whole.mean
    return to_leaves @ right


def _steps_to_leaves(tree: SoftTree, leaf_mass: Floats) -> Floats:
    """The linear map from the root's mean and each split's step to the leaves' means.

    A step leaves the mean of its node as it was. A node hands its own mean down its first split alone.
    """
    first = np.zeros(tree.splits, bool)
    first[np.unique(tree.parent, return_index=True)[1]] = True
    mass = np.zeros(2 * tree.splits + 1)
    mass[tree.leaf_nodes] = leaf_mass
    for split in np.flatnonzero(first)[::-1]:
        mass[tree.parent[split]] = mass[2 * split + 1] + mass[2 * split + 2]

    nodes = np.zeros((len(mass), tree.splits + 1))
    nodes[0, 0] = 1
    for split, parent in enumerate(tree.parent):
        children = slice(2 * split + 1, 2 * split + 3)
        share = mass[2 * split + 2] / mass[parent] if mass[parent] > 0 else 0.5
        nodes[children] = nodes[parent] * first[split]
        nodes[children, split + 1] = -share, 1 - share
    return nodes[tree.leaf_nodes]
