"""One soft tree a state, each giving the maximum-entropy Gaussian of Eq. 14."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from spssx._arrays import Arrays, Ints, under
from spssx.fitting._soft_tree._options import MDL_FACTORS, SoftTreeOptions
from spssx.fitting._soft_tree._state import SoftState
from spssx.voice._contexts import Contexts
from spssx.voice._model import STATES, StateGaussians, StreamModel

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData


class SoftTreeModel(StreamModel):
    name = "soft-tree"
    Options = SoftTreeOptions
    streams = tuple(MDL_FACTORS)
    recipe: ClassVar[dict[str, Any]] = {
        "pitch": {
            "model": name,
            "overlap": True,
            "shrinkage": 30.0,
            "mdl_factor": 2.0,
            "max_leaves": 100,
            "variance": "tree",
            "level_utterances": True,
        },
        "realignments": 1,
    }

    def __init__(self, stream: str, options: SoftTreeOptions, parts: Sequence[SoftState]) -> None:
        self.stream, self.options, self.parts = stream, options, tuple(parts)
        self.continuous = stream == "pitch" and options.contour

    @classmethod
    def fit(cls, data: "TrainingData", stream: str, options: SoftTreeOptions) -> Self:
        from spssx.fitting._soft_tree._training import fit_states

        return cls(stream, options, fit_states(data, stream, options))

    def refit(self, data: "TrainingData") -> Self:
        """Section 3.3: the trees stay, and their means and covariances follow the new posteriors."""
        from spssx.fitting._soft_tree._training import fit_states

        trees = [part.tree for part in self.parts]
        return type(self)(self.stream, self.options, fit_states(data, self.stream, self.options, trees))

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        mean = np.stack([part.mean(contexts) for part in self.parts], axis=1)
        return StateGaussians(mean, np.stack([part.variance(contexts) for part in self.parts], axis=1))

    def arrays(self) -> Arrays:
        return {
            f"state{state}_{name}": array
            for state, part in enumerate(self.parts)
            for name, array in part.arrays().items()
        }

    @classmethod
    def from_arrays(cls, stream: str, options: SoftTreeOptions, arrays: Arrays) -> Self:
        prefixes = [f"state{state}_" for state in range(1 if stream == "duration" else STATES)]
        parts = [SoftState.from_arrays(under(arrays, prefix)) for prefix in prefixes]
        if len({part.means.shape[1] for part in parts}) > 1:
            raise ValueError("the states' soft trees differ in their dimensions")
        return cls(stream, options, parts)

    def summary(self) -> str:
        trees = [part.tree for part in self.parts]
        soft = sum(np.count_nonzero(tree.factor >= 0) for tree in trees)
        leaves, splits = sum(tree.leaves for tree in trees), sum(tree.splits for tree in trees)
        return f"{leaves:,} leaves; {soft:,} of {splits:,} splits are soft"
