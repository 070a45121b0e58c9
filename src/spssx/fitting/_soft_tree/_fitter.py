"""One soft tree a state, each giving the maximum-entropy Gaussian of Eq. 14."""

from collections.abc import Sequence
from typing import Any, ClassVar

from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Fitter
from spssx.fitting._soft_tree._options import MDL_FACTORS, SoftTreeOptions
from spssx.fitting._soft_tree._training import fit_states
from spssx.regions._soft_tree import SoftTree
from spssx.voice._archive import Stored


class SoftTreeFitter(Fitter):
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

    def fit(self, data: TrainingData, trees: Sequence[SoftTree] = ()) -> Stored:
        return {
            f"state{s}": part for s, part in enumerate(fit_states(data, self.stream, self.options, trees))
        }

    def refit(self, data: TrainingData, before: Stored) -> Stored:
        """Section 3.3: the trees stay, and their means and covariances follow the new posteriors."""
        states = range(data.moments[self.stream].mean.shape[1])
        return self.fit(data, [SoftTree.from_arrays(before[f"state{state}"]) for state in states])
