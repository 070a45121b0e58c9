"""What trees and linear models know of the frames: their count, mean and variance in each state."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from spssx._arrays import Floats

_BLOCK_VALUES = 1 << 22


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

    def total(self) -> "Moments":
        """The moments of all frames together, with only the last axis left."""
        weight = sum(part.count.sum(axis=0, dtype=np.float64) for part in self.blocks())
        scale = 1 / np.maximum(weight, 1e-30)
        centre = sum((part.count * part.mean).sum(axis=0, dtype=np.float64) for part in self.blocks()) * scale
        squares = (part.count * (part.variance + (part.mean - centre) ** 2) for part in self.blocks())
        return Moments(np.asarray(weight), centre, sum(each.sum(axis=0) for each in squares) * scale)

    def blocks(self) -> Iterator["Moments"]:
        """As (rows, dimensions), so few at a time that arithmetic on them takes little memory."""
        parts = np.atleast_2d(self.count, self.mean, self.variance)
        size = max(_BLOCK_VALUES // max(parts[1][:1].size, 1), 1)
        for first in range(0, max(len(parts[1]), 1), size):
            yield Moments(*(part[first : first + size].reshape(-1, part.shape[-1]) for part in parts))
