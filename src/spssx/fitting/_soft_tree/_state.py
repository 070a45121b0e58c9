"""The Gaussians of one state: means from a soft tree, variances tied or from a hard tree."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Arrays, Floats
from spssx.regions._hard_tree import HardTree, pack_trees, unpack_trees
from spssx.regions._soft_tree import SoftTree
from spssx.voice._contexts import Contexts


@dataclass(frozen=True, eq=False)
class SoftState:
    tree: SoftTree
    means: Floats  # (leaves, dimensions)
    bounds: Floats  # (2, dimensions): the least and the greatest mean in training
    variance_tree: HardTree  # of one leaf if the covariance is tied
    variances: Floats  # (its leaves, dimensions)

    def mean(self, contexts: Contexts) -> Floats:
        # Leaves' means may cancel on the training contexts and fail to on a new one.
        return np.clip(self.tree.blend(contexts.answers, contexts.numbers, self.means), *self.bounds)

    def variance(self, contexts: Contexts) -> Floats:
        return self.variances[self.variance_tree.leaf_of(contexts.answers)]

    def arrays(self) -> Arrays:
        own = {"means": self.means, "bounds": self.bounds, "variances": self.variances}
        return own | self.tree.arrays() | pack_trees([self.variance_tree])

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "SoftState":
        tree, (variance_tree,) = SoftTree.from_arrays(arrays), unpack_trees(arrays)
        means, bounds, variances = parts = arrays["means"], arrays["bounds"], arrays["variances"]
        shapes = [(rows, *means.shape[1:2]) for rows in (tree.leaves, 2, variance_tree.leaves)]
        if means.ndim != 2 or [part.shape for part in parts] != shapes:
            raise ValueError("a soft tree's means and variances do not fit its leaves")
        if not all(np.isfinite(part).all() for part in parts) or np.any(variances <= 0):
            raise ValueError("a soft tree's means must be finite and its variances positive")
        return cls(tree, means, bounds, variance_tree, variances)
