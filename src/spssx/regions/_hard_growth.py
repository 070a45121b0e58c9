"""Growing a hard tree by likelihood, with the MDL stop (Shinoda and Watanabe, 2000)."""

import heapq

import numpy as np

from spssx._arrays import Bits, Floats
from spssx._core import tree as kernels
from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments

_LEAST_GAIN = 1e-6  # what rounding alone can gain


def grow_tree(
    answers: Bits,
    moments: Moments,
    variance: Floats,
    *,
    tied: bool = False,
    frames: Floats | None = None,
    mdl_factor: float = 1.0,
    min_occupancy: float = 0.0,
    max_leaves: int | None = None,
) -> HardTree:
    """Splits while the log-likelihood gains more than `mdl_factor` × a leaf's parameters / 2 × log frames.

    `moments` has shape (samples, dimensions). `variance` is each dimension's floor or, if `tied`, the
    variance that all leaves share. With `frames`, each sample's frames whether voiced or not, the
    dimensions are multi-space ones. `max_leaves` keeps the splits that best-first growth would make.
    """
    size = moments.mean.shape[1]
    parameters = (size if tied else 2 * size) + (0 if frames is None else moments.count.shape[1])
    total = (moments.count[:, 0] if frames is None else frames).sum(dtype=np.float64)
    least_gain = max(mdl_factor * parameters / 2 * np.log(max(total, 1.0)), _LEAST_GAIN)
    asked = np.unpackbits(np.bitwise_or.reduce(answers, axis=0).view(np.uint8), bitorder="little")
    question, no, yes, gain = kernels.grow(
        answers,
        len(np.trim_zeros(asked, "b")),
        moments.count,
        moments.mean,
        moments.variance,
        () if frames is None else frames,
        variance,
        tied,
        least_gain,
        min_occupancy,
    )
    tree = HardTree(question, no, yes)
    return tree if max_leaves is None or tree.leaves <= max_leaves else _best_first(tree, gain, max_leaves)


def pruned(tree: HardTree, answers: Bits, leaves: int) -> HardTree:
    """At most so many leaves, keeping the splits that the most samples reach."""
    if tree.leaves <= leaves:
        return tree
    # With the leaves last and reversed, a child's number is its index among all the nodes.
    samples = np.r_[
        np.zeros(tree.leaves - 1), np.bincount(tree.leaf_of(answers), minlength=tree.leaves)[::-1]
    ]
    for node in reversed(range(tree.leaves - 1)):
        samples[node] = samples[tree.no[node]] + samples[tree.yes[node]]
    return _best_first(tree, samples, leaves)


def _best_first(tree: HardTree, gain: Floats, leaves: int) -> HardTree:
    kept: list[int] = []
    frontier = [(-gain[0], 0)]
    while len(kept) < leaves - 1:
        _, node = heapq.heappop(frontier)
        kept.append(node)
        for child in (tree.no[node], tree.yes[node]):
            if child >= 0:
                heapq.heappush(frontier, (-gain[child], int(child)))
    renumbered = np.full(len(tree.question), -1, np.int32)
    renumbered[kept] = np.arange(len(kept))
    children = np.stack([tree.no[kept], tree.yes[kept]])
    children = np.where(children >= 0, renumbered[np.maximum(children, 0)], -1)
    children[children < 0] = ~np.arange(np.count_nonzero(children < 0))
    return HardTree(tree.question[kept], children[0], children[1])
