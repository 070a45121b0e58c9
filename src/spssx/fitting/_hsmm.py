"""The baseline as the model of a stream: the aligning HSMM, or one that is clustered again."""

from dataclasses import replace
from operator import is_
from typing import Any, ClassVar

from spssx.alignment._data import TrainingData
from spssx.alignment._hsmm import Hsmm, HsmmOptions
from spssx.alignment._hsmm_fitting import cluster, reestimate
from spssx.fitting._fitter import Fitter
from spssx.regions._pause_splits import asking_for_pauses
from spssx.voice._archive import Stored

# The best on held-out training sentences of three speakers (`python -m bench.claims mdl`). Alignment keeps 1.
MDL_FACTORS = {"spectrum": 0.35, "pitch": 1.4, "duration": 0.5}


class HsmmFitter(Fitter):
    name = "hsmm"
    Options = HsmmOptions
    recipe: ClassVar[dict[str, Any]] = {
        stream: {"model": "hsmm", "mdl_factor": factor} for stream, factor in MDL_FACTORS.items()
    }

    def fit(self, data: TrainingData) -> Stored:
        return clustered(data, self.stream, self.options).arrays()

    def refit(self, data: TrainingData, before: Stored) -> Stored:
        return reestimate(
            Hsmm.from_arrays(self.stream, self.options, before), data.contexts, data.moments
        ).arrays()


def clustered(data: TrainingData, stream: str, options: HsmmOptions) -> Hsmm:
    model = data.baseline[stream]
    if options != model.options:
        model = cluster(data.contexts, data.moments, [stream], options, data.workers)[stream]
    trees = tuple(asking_for_pauses(tree, data.contexts, data.questions.names) for tree in model.trees)
    if all(map(is_, trees, model.trees)):
        return model
    return reestimate(replace(model, trees=trees), data.contexts, data.moments)
