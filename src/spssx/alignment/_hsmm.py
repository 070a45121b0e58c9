"""The HSMM while it is trained: a Gaussian in each leaf of a hard tree, one tree a state."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints, offsets_of
from spssx._options import option
from spssx.regions._hard_tree import HardTree, leaf_rows, pack_trees, unpack_trees
from spssx.voice._contexts import Contexts
from spssx.voice._model import StateGaussians, StreamModel


@dataclass(frozen=True)
class HsmmOptions:
    mdl_factor: float = option(1.0, 0, 1000)
    min_occupancy: float = option(10.0, 0)  # frames in a leaf; for duration, half as many phones
    variance_floor: float = option(0.01, 1e-6, 1)  # as a share of the variance of all frames


@dataclass(frozen=True, eq=False)
class Hsmm:
    """Pitch and voicing are halves of one multi-space stream, so equal options give them the same trees."""

    stream: str
    options: HsmmOptions
    trees: tuple[HardTree, ...]
    mean: Floats  # (leaves of all trees, columns)
    variance: Floats

    @cached_property
    def leaf_offsets(self) -> Ints:
        return offsets_of([tree.leaves for tree in self.trees])

    def leaves_of(self, contexts: Contexts) -> Ints:
        """Rows of `mean`, (phones, states)."""
        return leaf_rows(self.trees, contexts.answers)

    def states(self, contexts: Contexts) -> StateGaussians:
        own = self._model.states(contexts)
        return StateGaussians(own.mean.astype(np.float32), own.variance.astype(np.float32))

    def arrays(self) -> Arrays:
        return pack_trees(self.trees) | {"mean": self.mean, "variance": self.variance}

    @classmethod
    def from_arrays(cls, stream: str, options: HsmmOptions, arrays: Arrays) -> Self:
        return cls(stream, options, unpack_trees(arrays), arrays["mean"], arrays["variance"])

    @cached_property
    def _model(self) -> StreamModel:
        return StreamModel(self.stream, {"model": "hsmm", **self.arrays()})
