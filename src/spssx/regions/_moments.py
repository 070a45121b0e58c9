"""What trees and linear models know of the frames: their count, mean and variance in each state."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from spssx._arrays import Floats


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
        rows = self.mean.shape[-1]
        count = self.count.reshape(-1, self.count.shape[-1])
        mean, variance = self.mean.reshape(-1, rows), self.variance.reshape(-1, rows)
        weight = count.sum(axis=0, dtype=np.float64)
        scale = 1 / np.maximum(weight, 1e-30)
        centre = (count * mean).sum(axis=0, dtype=np.float64) * scale
        spread = (count * (variance + (mean - centre) ** 2)).sum(axis=0) * scale
        return Moments(weight, centre, spread)
