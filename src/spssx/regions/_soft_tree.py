"""A soft decision tree: every context belongs to each leaf by a degree."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from spssx._arrays import Arrays, Bits, Floats, Ints
from spssx.regions._soft_questions import SHAPES, grade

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

    def __post_init__(self) -> None:
        if any(array.ndim != 1 or len(array) != len(self.parent) for array in self.arrays().values()):
            raise ValueError("the arrays of a soft tree differ in shape")
        if any(array.dtype.kind != "i" for array in (self.parent, self.factor, self.question)):
            raise ValueError("the nodes and questions of a soft tree must be whole numbers")
        ordered = (self.parent >= 0) & (self.parent <= 2 * np.arange(self.splits))
        known = (self.question >= 0) & ((self.factor < 0) | (self.question < SHAPES))
        if not np.all(ordered & known & np.isfinite(self.low) & np.isfinite(self.high)):
            raise ValueError("a soft tree names a node or a question that does not exist")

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
        grades = self._grades(answers, numbers)
        memberships = np.ones((2 * self.splits + 1, len(answers)))
        for splits in self._generations:
            parents = memberships[self.parent[splits]]
            memberships[2 * splits + 1] = parents * (1 - grades[splits])
            memberships[2 * splits + 2] = parents * grades[splits]
        return memberships.T

    def memberships(self, answers: Bits, numbers: Floats) -> Floats:
        """(samples, leaves). Each row sums to 1 unless regions overlap."""
        return self.node_memberships(answers, numbers)[:, self.leaf_nodes]

    def membership_blocks(self, answers: Bits, numbers: Floats) -> Iterator[tuple[slice, Floats]]:
        """The same, a few thousand rows at a time."""
        size = max(_BLOCK_CELLS // (2 * self.splits + 1), 1)
        for first in range(0, len(answers), size):
            rows = slice(first, first + size)
            yield rows, self.memberships(answers[rows], numbers[rows])

    def blend(self, answers: Bits, numbers: Floats, leaf_values: Floats) -> Floats:
        """The mean of Eq. 14: the leaves' rows of `leaf_values`, weighted by membership."""
        blended = np.empty((len(answers), leaf_values.shape[1]))
        for rows, memberships in self.membership_blocks(answers, numbers):
            blended[rows] = memberships @ leaf_values
        return blended

    def arrays(self, prefix: str = "") -> Arrays:
        return {prefix + field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Arrays, prefix: str = "") -> "SoftTree":
        return cls(*(arrays[prefix + field.name] for field in fields(cls)))

    def _grades(self, answers: Bits, numbers: Floats) -> Floats:
        hard, soft = self.factor < 0, self.factor >= 0
        words, bits = np.divmod(self.question[hard], 64)
        if words.max(initial=-1) >= answers.shape[1] or self.factor.max(initial=-1) >= numbers.shape[1]:
            raise ValueError("a soft tree asks a question that the contexts do not answer")
        grades = np.empty((self.splits, len(answers)))
        grades[hard] = (answers.T[words] >> bits.astype(np.uint64)[:, None]) & np.uint64(1)
        low, high, shape = self.low[soft, None], self.high[soft, None], self.question[soft, None]
        grades[soft] = grade(numbers.T[self.factor[soft]], low, high, shape)
        return grades

    @cached_property
    def _generations(self) -> list[Ints]:
        """The splits by depth, so that those of one depth are computed together."""
        depth = [0]
        for parent in self.parent.tolist():
            depth += [depth[parent] + 1] * 2
        of_split = np.array(depth[1::2])
        return [np.flatnonzero(of_split == level) for level in range(1, max(depth) + 1)]
