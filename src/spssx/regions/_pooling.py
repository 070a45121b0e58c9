"""The moments of the leaves that tie many states."""

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._core import tree as kernels
from spssx.regions._moments import Moments


class LeafSums:
    """Pools states as they come, so that their own moments need not be kept."""

    def __init__(self, leaves: int) -> None:
        self._leaves = leaves
        self._sums: list[Floats] = []

    def add(self, moments: Moments, leaf: Ints) -> None:
        parts = moments.count, moments.mean, moments.variance
        count, mean, variance = (part.reshape(leaf.size, part.shape[-1]) for part in parts)
        self._sums = self._sums or [np.zeros((self._leaves, part.shape[-1])) for part in parts]
        kernels.accumulate(count, mean, variance, leaf.ravel(), *self._sums)

    def moments(self) -> Moments:
        """They take the place of the sums, which start again."""
        (count, mean, variance), self._sums = self._sums, []
        scale = np.divide(1, count, out=np.zeros_like(count), where=count > 0)
        mean *= scale
        variance *= scale
        variance -= mean**2
        return Moments(count, mean, np.maximum(variance, 0, out=variance))


def pool(moments: Moments, leaf: Ints, leaves: int) -> Moments:
    """The moments of each leaf, (leaves, dimensions), given a leaf for every row of `moments`."""
    sums, left = LeafSums(leaves), leaf.ravel()
    for block in moments.blocks():
        own, left = np.split(left, [len(block.mean)])
        sums.add(block, own)
    return sums.moments()
