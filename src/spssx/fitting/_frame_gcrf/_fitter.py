"""The frame chain of Khorram, Sameti and Bahmaninezhad: potentials over successive frames."""

from collections.abc import Mapping
from typing import Any, ClassVar

from spssx._arrays import Ints
from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Fitter
from spssx.fitting._frame_gcrf._options import FrameGcrfOptions
from spssx.fitting._frame_gcrf._search import realign
from spssx.fitting._frame_gcrf._training import fit_frames
from spssx.fitting._hsmm import MDL_FACTORS
from spssx.models._chain._field import Field
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._archive import Stored
from spssx.voice._model import StreamModel


class FrameGcrfFitter(Fitter):
    name = "frame-gcrf"
    Options = FrameGcrfOptions
    streams = ("spectrum", "pitch", "aperiodicity")
    recipe: ClassVar[Mapping[str, Any]] = {
        "realignments": 1,
        "spectrum": {"model": name, "mdl_factor": MDL_FACTORS["spectrum"]},
    }

    def fit(self, data: TrainingData, regions: OverlappingRegions | None = None) -> Stored:
        regions, field = fit_frames(data, self.stream, self.options, regions)
        return regions.stored() | field.arrays()

    def refit(self, data: TrainingData, before: Stored) -> Stored:
        """The regions were chosen on the first alignment, and stay."""
        return self.fit(data, OverlappingRegions.from_stored(before))

    def best_path(self, data: TrainingData, models: Mapping[str, StreamModel]) -> Ints:
        stored = models[self.stream].stored
        return realign(
            data, self.stream, OverlappingRegions.from_stored(stored), Field.from_arrays(stored), self.options
        )
