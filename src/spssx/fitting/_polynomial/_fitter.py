"""The polynomial model of one stream."""

from typing import Any, ClassVar

from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Fitter
from spssx.fitting._polynomial._options import PolynomialOptions
from spssx.voice._archive import Stored
from spssx.voice._model import STREAMS

# Context says less about prosody than about the spectrum, so its trees overfit sooner.
_CAUTIOUS = {"mdl_factor": 1.0, "shrinkage": 25.0}


class PolynomialFitter(Fitter):
    name = "polynomial"
    Options = PolynomialOptions
    recipe: ClassVar[dict[str, Any]] = {
        stream: {"model": "polynomial"} | ({} if stream in ("spectrum", "aperiodicity") else _CAUTIOUS)
        for stream in STREAMS
    }

    def fit(self, data: TrainingData) -> Stored:
        from spssx.fitting._polynomial._fitting import fit_polynomials  # it loads scipy

        return fit_polynomials(data, self.stream, self.options)
