"""State means from a forest for each state, averaged with those of smoother models."""

from dataclasses import asdict, replace

import numpy as np

from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Fitter
from spssx.fitting._forest import _training as training
from spssx.fitting._forest._options import ForestOptions
from spssx.fitting._forest._recipes import FOREST
from spssx.fitting._forest._samples import state_samples
from spssx.regions._hard_tree import pack_trees
from spssx.voice._archive import Stored


class ForestFitter(Fitter):
    name = "forest"
    Options = ForestOptions
    recipe = FOREST

    def fit(self, data: TrainingData) -> Stored:
        stream, options = self.stream, training.faded(self.options, self.stream, len(data.contexts))
        states = state_samples(data, stream, options.level_utterances)
        smooth, networks, soft, (forests, rules) = data.workers.together(
            lambda: training.fit_smooth(data, stream, options, states),
            lambda: training.fit_phrase_networks(data, stream, options, states),
            lambda: training.fit_soft(data, stream, options),
            lambda: training.fit_forests(data, stream, options, states),
        )
        variance_trees, variance = training.fit_variance(data, stream)
        used = replace(options, leaf_size=rules.leaf_size, strength=rules.strength, shrinkage=rules.shrinkage)
        return {
            "options": asdict(used),
            **{f"forest{state}": forest for state, forest in enumerate(forests)},
            **{f"soft{state}": tree for state, tree in enumerate(soft)},
            "smooth": smooth and smooth.arrays(),
            "network": networks,
            **pack_trees(variance_trees),
            "log_variance": np.log(variance).astype(np.float16),
            "timing": data.baseline["duration"].arrays(),  # stands in for durations that are not known yet
        }
