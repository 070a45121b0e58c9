"""A binary decision tree over yes-or-no questions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Arrays, Bits, Ints, offsets_of
from spssx._core import tree as kernels


@dataclass(frozen=True, eq=False)
class HardTree:
    """Inner node i asks `question[i]`. A child c < 0 is leaf ~c; any other comes after its parent."""

    question: Ints
    no: Ints
    yes: Ints

    @property
    def leaves(self) -> int:
        return len(self.question) + 1

    def leaf_of(self, answers: Bits) -> Ints:
        return kernels.leaves(self.question, self.no, self.yes, answers)


def pack_trees(trees: Sequence[HardTree]) -> Arrays:
    nodes = np.concatenate([np.stack([tree.question, tree.no, tree.yes]) for tree in trees], axis=1)
    return {"nodes": nodes.astype(np.int32), "node_offsets": offsets_of([len(t.question) for t in trees])}


def unpack_trees(arrays: Arrays) -> tuple[HardTree, ...]:
    nodes, offsets = arrays["nodes"], arrays["node_offsets"]
    return tuple(HardTree(*part) for part in np.split(nodes, offsets[1:-1], axis=1))


def leaf_rows(trees: Sequence[HardTree], answers: Bits) -> Ints:
    """(samples, trees): the leaf in each tree, with the leaves of all trees numbered end to end."""
    firsts = offsets_of([tree.leaves for tree in trees])[:-1]
    return np.stack([tree.leaf_of(answers) for tree in trees], axis=1) + firsts
