"""What trees and linear models know of the frames: their count, mean and variance in each state."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from spssx._arrays import Floats
from spssx._progress import track

_BLOCK_VALUES = 1 << 22
_MANY_BLOCKS = 16  # that take long enough for a bar


@dataclass(frozen=True, eq=False)
class Moments:
    """Arrays of shape (phones, states, dimensions), or (samples, dimensions) once a state is picked.

    The last axis of `count` has length 1 unless dimensions can be missing, as pitch is where unvoiced.
    Where the count is 0, so are the mean and the variance.
    """

    count: Floats
    mean: Floats
    variance: Floats

    def __getitem__(self, index: Any) -> "Moments":
        """Indexes the leading axes: `moments[:, state]`, `moments[first:last]`."""
        return Moments(self.count[index], self.mean[index], self.variance[index])

    def copy(self) -> "Moments":
        """In memory and without gaps, for work that reads them again and again."""
        part = self[...]  # a slice, which lets go of a long corpus's pages
        return Moments(*(np.array(each, order="C") for each in (part.count, part.mean, part.variance)))

    def total(self) -> "Moments":
        """The moments of all frames together, with only the last axis left."""
        terms = ((part.count, part.count * part.mean) for part in self.blocks())
        sums = [[each.sum(axis=0, dtype=np.float64) for each in pair] for pair in terms]
        weight, weighted = map(sum, zip(*sums, strict=True))
        scale = 1 / np.maximum(weight, 1e-30)
        centre = weighted * scale
        squares = (part.count * (part.variance + (part.mean - centre) ** 2) for part in self.blocks())
        return Moments(np.asarray(weight), centre, sum(each.sum(axis=0) for each in squares) * scale)

    def blocks(self) -> Iterator["Moments"]:
        """As (rows, dimensions), so few at a time that arithmetic on them takes little memory."""
        parts = np.atleast_2d(self.count, self.mean, self.variance)
        size = max(_BLOCK_VALUES // max(parts[1][:1].size, 1), 1)
        firsts = range(0, max(len(parts[1]), 1), size)
        for first in track(firsts, "Adding up statistics" * (len(firsts) >= _MANY_BLOCKS), len(firsts)):
            yield Moments(*(part[first : first + size].reshape(-1, part.shape[-1]) for part in parts))
