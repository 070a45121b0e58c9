"""The rich-context model of one stream. Voicing has no mixtures: it is that of the start."""

from typing import Any, ClassVar

from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Fitter
from spssx.fitting._rich_context._options import RichContextOptions
from spssx.fitting._rich_context._thinning import thinned
from spssx.fitting._rich_context._untying import cluster, fit_candidates, fit_mixtures
from spssx.voice._archive import Stored


class RichContextFitter(Fitter):
    name = "rich-context"
    Options = RichContextOptions
    streams = ("spectrum", "pitch", "voicing", "aperiodicity")
    recipe: ClassVar[dict[str, Any]] = {
        s: {"model": "rich-context"} for s in ("spectrum", "pitch", "voicing")
    }

    def fit(self, data: TrainingData) -> Stored:
        stream, options = self.stream, self.options
        clustered = cluster(data, stream, mdl_factor=options.mdl_factor)
        stored: Stored = {"clustered": clustered.arrays()}
        if options.algorithm == "divergence":
            return stored | {"candidates": fit_candidates(data, clustered, options.mdl_factor)}
        data = thinned(data, options.max_phones, stream)
        if options.start == "overgrown":
            factor, least = options.overgrown_factor(stream), options.start_min_occupancy
            stored["overgrown"] = cluster(data, stream, mdl_factor=factor, min_occupancy=least).arrays()
        if stream != "voicing":
            stored["mixtures"] = fit_mixtures(data, clustered)
        return stored
