"""The baseline: a Gaussian in each leaf of a hard tree, one tree a state (Zen and others, 2007)."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints, offsets_of
from spssx._options import option
from spssx.regions._hard_tree import HardTree, leaf_rows, pack_trees, unpack_trees
from spssx.voice._contexts import Contexts
from spssx.voice._model import StateGaussians, StreamModel

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData

SPECTRUM_MDL_FACTOR = 0.7  # at 1, as alignment has it, too few leaves blur the words


@dataclass(frozen=True)
class HsmmOptions:
    mdl_factor: float = option(1.0, 0, 1000)
    min_occupancy: float = option(10.0, 0)  # frames in a leaf; for duration, half as many phones
    variance_floor: float = option(0.01, 1e-6, 1)  # as a share of the variance of all frames


@dataclass(frozen=True, eq=False)
class Hsmm(StreamModel):
    """Pitch and voicing are halves of one multi-space stream, so equal options give them the same trees."""

    name = "hsmm"
    Options = HsmmOptions
    recipe: ClassVar[dict[str, Any]] = {"spectrum": {"model": name, "mdl_factor": SPECTRUM_MDL_FACTOR}}

    stream: str
    options: HsmmOptions
    trees: tuple[HardTree, ...]
    mean: Floats  # (leaves of all trees, columns)
    variance: Floats

    @classmethod
    def fit(cls, data: "TrainingData", stream: str, options: HsmmOptions) -> Self:
        from spssx.alignment._hsmm_fitting import cluster

        baseline = data.baseline[stream]
        if options != baseline.options:
            baseline = cluster(data.contexts, data.moments, [stream], options, data.workers)[stream]
        return cls(stream, options, baseline.trees, baseline.mean, baseline.variance)

    def refit(self, data: "TrainingData") -> Self:
        from spssx.alignment._hsmm_fitting import reestimate

        return reestimate(self, data.contexts, data.moments)

    @cached_property
    def leaf_offsets(self) -> Ints:
        return offsets_of([tree.leaves for tree in self.trees])

    def leaves_of(self, contexts: Contexts) -> Ints:
        """Rows of `mean`, (phones, states)."""
        return leaf_rows(self.trees, contexts.answers)

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        leaves = self.leaves_of(contexts)
        return StateGaussians(self.mean.take(leaves, axis=0), self.variance.take(leaves, axis=0))

    def arrays(self) -> Arrays:
        return pack_trees(self.trees) | {"mean": self.mean, "variance": self.variance}

    @classmethod
    def from_arrays(cls, stream: str, options: HsmmOptions, arrays: Arrays) -> Self:
        model = cls(stream, options, unpack_trees(arrays), arrays["mean"], arrays["variance"])
        shape = model.mean.shape
        if len(shape) != 2 or shape != model.variance.shape or shape[0] != model.leaf_offsets[-1]:
            raise ValueError("there is not one Gaussian for each leaf")
        if not (np.isfinite(model.mean).all() and (model.variance > 0).all()):
            raise ValueError("a Gaussian has an impossible mean or variance")
        return model

    def summary(self) -> str:
        return f"{len(self.mean):,} leaves"
