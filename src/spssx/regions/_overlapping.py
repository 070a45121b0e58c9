"""Overlapping regions: the leaves of several trees for each state of a phone."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count, takewhile

import numpy as np

from spssx._arrays import Ints, offsets_of
from spssx._core import models as engine
from spssx.regions._hard_tree import HardTree, pack_trees, unpack_trees
from spssx.regions._memberships import Memberships
from spssx.regions._soft_tree import SoftTree
from spssx.voice._archive import Stored, archive_of
from spssx.voice._contexts import Contexts


@dataclass(frozen=True, eq=False)
class OverlappingRegions:
    """Tree k serves state k % 5. A tree of one question gives a region for yes and one for no.

    Every context is in some leaf of every tree, whether or not it was ever seen.
    """

    hard: tuple[HardTree, ...] = ()
    soft: tuple[SoftTree, ...] = ()

    @property
    def _trees(self) -> tuple[HardTree | SoftTree, ...]:
        return self.hard + self.soft

    @cached_property
    def _offsets(self) -> Ints:
        return offsets_of([tree.leaves for tree in self._trees])

    def __len__(self) -> int:
        return int(self._offsets[-1])

    def memberships(self, contexts: Contexts) -> Memberships:
        """One sample for each state of each phone, in the order of speech."""
        return Memberships(*engine.memberships(archive_of(self.stored()), contexts))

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

    def stored(self) -> Stored:
        soft = {f"soft{index}": tree.arrays() for index, tree in enumerate(self.soft)}
        return {**(pack_trees(self.hard) if self.hard else {}), **soft}

    @classmethod
    def from_stored(cls, stored: Stored) -> "OverlappingRegions":
        names = takewhile(stored.__contains__, (f"soft{index}" for index in count()))
        soft = tuple(SoftTree.from_arrays(stored[name]) for name in names)
        return cls(unpack_trees(stored) if "nodes" in stored else (), soft)


def _children(tree: HardTree | SoftTree) -> Ints:
    """(2, inner nodes), numbered as `HardTree` numbers them."""
    if isinstance(tree, HardTree):
        return np.stack([tree.no, tree.yes])
    number = np.empty(2 * tree.splits + 1, np.int64)
    number[tree.parent] = np.arange(tree.splits)
    number[tree.leaf_nodes] = ~np.arange(tree.leaves)
    return number[1:].reshape(-1, 2).T
