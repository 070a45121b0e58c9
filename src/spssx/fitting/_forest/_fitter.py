"""State means from a forest for each state, averaged with those of smoother models."""

from typing import Any, ClassVar

import numpy as np

from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Fitter
from spssx.fitting._forest._options import ForestOptions
from spssx.regions._hard_tree import pack_trees
from spssx.voice._archive import Stored


class ForestFitter(Fitter):
    name = "forest"
    Options = ForestOptions
    recipe: ClassVar[dict[str, Any]] = {
        "held_out_alignments": 4,
        "synthesis": {"refine": True, "reflections": 0.25, "question_rise": 5.0},
        "spectrum": {
            "model": name,
            "megabytes": 6.0,
            "shrinkage": 1.0,
            "smooth_share": 0.55,
            "centres": 4000,
        },
        "pitch": {
            "model": name,
            "megabytes": 1.3,
            "level_utterances": True,
            "soft_share": 0.4,
            "smooth_share": 0.35,
            "network_share": 0.4,
        },
        "voicing": {"model": name, "trees": 15, "megabytes": 0.5, "strength": 1.5, "shrinkage": 2.0},
        "aperiodicity": {"model": name, "trees": 10, "megabytes": 0.35, "strength": 1.5, "shrinkage": 2.0},
        "duration": {
            "model": name,
            "trees": 80,
            "megabytes": 1.8,
            "strength": 8.0,
            "shrinkage": 5.0,
            "leaf_size": 6.0,
            "soft_share": 0.4,
            "smooth_share": 0.5,
        },
    }

    def fit(self, data: TrainingData) -> Stored:
        from spssx.fitting._forest import _training as training  # it loads scipy
        from spssx.fitting._forest._samples import state_samples

        stream, options = self.stream, self.options
        states = state_samples(data, stream, options.level_utterances)
        forests = training.fit_forests(data, stream, options, states)
        soft = training.fit_soft(data, stream, options)
        smooth = training.fit_smooth(data, stream, options, states)
        networks = training.fit_phrase_networks(data, stream, options, states)
        variance_trees, variance = training.fit_variance(data, stream)
        return {
            **{f"forest{state}": forest for state, forest in enumerate(forests)},
            **{f"soft{state}": tree for state, tree in enumerate(soft)},
            "smooth": smooth and smooth.arrays(),
            "network": networks and networks.arrays(),
            **pack_trees(variance_trees),
            "log_variance": np.log(variance).astype(np.float16),
            "timing": data.baseline["duration"].arrays(),  # stands in for durations that are not known yet
        }
