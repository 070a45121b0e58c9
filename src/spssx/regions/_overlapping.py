"""Overlapping regions: the leaves of several trees for each state of a phone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spssx._arrays import Arrays, Floats, Ints, offsets_of
from spssx.regions._hard_tree import HardTree, pack_trees, unpack_trees
from spssx.regions._memberships import Memberships
from spssx.regions._soft_tree import SoftTree
from spssx.voice._contexts import Contexts

_LEAST_MEMBERSHIP = 1e-3


@dataclass(frozen=True, eq=False)
class OverlappingRegions:
    """Tree k serves state k % `states`. A tree of one question gives a region for yes and one for no.

    Every context is in some leaf of every tree, whether or not it was ever seen.
    """

    states: int
    hard: tuple[HardTree, ...] = ()
    soft: tuple[SoftTree, ...] = ()

    @property
    def _trees(self) -> tuple[HardTree | SoftTree, ...]:
        return self.hard + self.soft

    @property
    def layers(self) -> int:
        """The trees that each state has."""
        return len(self._trees) // self.states

    @cached_property
    def _offsets(self) -> Ints:
        return offsets_of([tree.leaves for tree in self._trees])

    def __len__(self) -> int:
        return int(self._offsets[-1])

    def memberships(self, contexts: Contexts) -> Memberships:
        """One sample for each state of each phone, in the order of speech."""
        rows, regions, weights = [], [], []
        for index, tree in enumerate(self._trees):
            phone, leaf, weight = _entries(tree, contexts)
            rows.append(phone * self.states + index % self.states)
            regions.append(leaf + self._offsets[index])
            weights.append(weight)
        samples = len(contexts) * self.states
        return Memberships.of_entries(samples, *map(np.concatenate, (rows, regions, weights)))

    def parents(self) -> Ints:
        """For the regions and then the trees' inner nodes, each after its children; -1 for a root."""
        parent = np.full(2 * len(self) - len(self._trees), -1)
        end = len(self)
        for tree, first_leaf in zip(self._trees, self._offsets, strict=False):
            children = _children(tree)
            end += tree.leaves - 1
            parent[np.where(children < 0, first_leaf + ~children, end - 1 - children)] = (
                end - 1 - np.arange(tree.leaves - 1)
            )
        return parent

    def arrays(self) -> Arrays:
        arrays = pack_trees(self.hard) if self.hard else {}
        for index, tree in enumerate(self.soft):
            arrays |= tree.arrays(f"soft{index}_")
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays, states: int) -> "OverlappingRegions":
        hard = unpack_trees(arrays) if "nodes" in arrays else ()
        soft: list[SoftTree] = []
        while f"soft{len(soft)}_parent" in arrays:
            soft.append(SoftTree.from_arrays(arrays, f"soft{len(soft)}_"))
        if len(hard) % states or len(soft) % states or not (hard or soft):
            raise ValueError("some states have no regions")
        return cls(states, hard, tuple(soft))


def _entries(tree: HardTree | SoftTree, contexts: Contexts) -> tuple[Ints, Ints, Floats]:
    if isinstance(tree, HardTree):
        return np.arange(len(contexts)), tree.leaf_of(contexts.answers), np.ones(len(contexts), np.float32)
    blocks: list[tuple[Ints, Ints, Floats]] = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
    for rows, table in tree.membership_blocks(contexts.answers, contexts.numbers):
        phone, leaf = np.nonzero(table >= _LEAST_MEMBERSHIP * table.max(axis=1, keepdims=True))
        blocks.append((rows.start + phone, leaf, table[phone, leaf]))
    phones, leaves, weights = map(np.concatenate, zip(*blocks, strict=True))
    return phones, leaves, weights


def _children(tree: HardTree | SoftTree) -> Ints:
    """(2, inner nodes), numbered as `HardTree` numbers them."""
    if isinstance(tree, HardTree):
        return np.stack([tree.no, tree.yes])
    number = np.empty(2 * tree.splits + 1, np.int64)
    number[tree.parent] = np.arange(tree.splits)
    number[tree.leaf_nodes] = ~np.arange(tree.leaves)
    return number[1:].reshape(-1, 2).T
