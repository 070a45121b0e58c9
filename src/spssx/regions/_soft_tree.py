"""A soft decision tree: every context belongs to each leaf by a degree."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from spssx._arrays import Arrays, Bits, Floats, Ints
from spssx._core import soft_tree as kernels
from spssx._progress import parts

_BLOCK_CELLS = 2**21


@dataclass(frozen=True, eq=False)
class SoftTree:
    """One element a split. The root is node 0, and split s makes nodes 2 s + 1 (no) and 2 s + 2 (yes).

    A node that is split more than once has overlapping children. `answers` are the packed bits of the
    hard questions and `numbers` the numeric factors, one row a sample, as in `Contexts`.
    """

    parent: Ints
    factor: Ints  # -1 for a hard question
    question: Ints  # the hard question, or the shape of the soft one
    low: Floats  # the factor's range in training
    high: Floats

    @property
    def splits(self) -> int:
        return len(self.parent)

    @cached_property
    def leaf_nodes(self) -> Ints:
        return np.flatnonzero(np.bincount(self.parent, minlength=2 * self.splits + 1) == 0)

    @property
    def leaves(self) -> int:
        return len(self.leaf_nodes)

    def node_memberships(self, answers: Bits, numbers: Floats) -> Floats:
        """Eq. 7, as (samples, nodes)."""
        splits = self.parent, self.factor, self.question, self.low, self.high
        return kernels.node_memberships(*splits, answers, numbers)

    def memberships(self, answers: Bits, numbers: Floats) -> Floats:
        """(samples, leaves). Each row sums to 1 unless regions overlap."""
        return self.node_memberships(answers, numbers)[:, self.leaf_nodes]

    def membership_blocks(self, answers: Bits, numbers: Floats) -> Iterator[tuple[slice, Floats]]:
        """The same, a few thousand rows at a time."""
        size = max(_BLOCK_CELLS // (2 * self.splits + 1), 1)
        for first in parts(range(0, len(answers), size)):
            rows = slice(first, first + size)
            yield rows, self.memberships(answers[rows], numbers[rows])

    def blend(self, answers: Bits, numbers: Floats, leaf_values: Floats) -> Floats:
        """The mean of Eq. 14: the leaves' rows of `leaf_values`, weighted by membership."""
        blended = np.empty((len(answers), leaf_values.shape[1]))
        for rows, memberships in self.membership_blocks(answers, numbers):
            blended[rows] = memberships @ leaf_values
        return blended

    def arrays(self) -> Arrays:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "SoftTree":
        return cls(*(arrays[field.name] for field in fields(cls)))
