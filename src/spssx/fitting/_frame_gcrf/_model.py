"""The frame chain of Khorram, Sameti and Bahmaninezhad: potentials over successive frames."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints
from spssx._core import chain
from spssx._options import option
from spssx.alignment._hsmm import SPECTRUM_MDL_FACTOR
from spssx.generation._band import BandCholesky
from spssx.models._chain._field import Field, Runs
from spssx.models._chain._options import ChainOptions
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._contexts import Contexts
from spssx.voice._model import STATES, Request, StateGaussians, StreamModel

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData

_USUAL_FRAMES = 3  # in a state, while its duration is not known


@dataclass(frozen=True)
class FrameGcrfOptions(ChainOptions):
    span: int = option(2, 1, 8)
    noise: float = option(0.5, 0, 100)
    leaves: int | None = option(50, 2, 100_000)


class FrameGcrf(StreamModel):
    """Statics, deltas and second deltas each have their own chain."""

    name = "frame-gcrf"
    Options = FrameGcrfOptions
    streams = ("spectrum", "pitch", "aperiodicity")
    recipe: ClassVar[Mapping[str, Any]] = {
        "realignments": 1,
        "spectrum": {"model": name, "mdl_factor": SPECTRUM_MDL_FACTOR},
    }
    continuous = True
    chained = True  # a phone's states depend on the rows before and after it

    def __init__(
        self, stream: str, options: FrameGcrfOptions, regions: OverlappingRegions, field: Field
    ) -> None:
        self.stream, self.options, self.regions, self.field = stream, options, regions, field

    @classmethod
    def fit(cls, data: "TrainingData", stream: str, options: FrameGcrfOptions) -> Self:
        from spssx.fitting._frame_gcrf._training import fit_frames

        return cls(stream, options, *fit_frames(data, stream, options))

    def refit(self, data: "TrainingData") -> Self:
        from spssx.fitting._frame_gcrf._training import fit_frames

        # The HSMM's trees and ours alike were chosen on the first alignment, and stay.
        return type(self)(
            self.stream, self.options, *fit_frames(data, self.stream, self.options, self.regions)
        )

    def best_path(self, data: "TrainingData", models: Mapping[str, StreamModel]) -> Ints:
        from spssx.fitting._frame_gcrf._search import realign

        return realign(data, self.stream, self.regions, self.field, self.options)

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        """The moments of the chain's marginals over each state's frames."""
        lengths = (
            np.full(len(contexts) * STATES, _USUAL_FRAMES) if durations is None else np.maximum(durations, 1)
        )
        mean, variance = self.field.run_moments(Runs.of(self.regions.memberships(contexts), lengths))
        shape = len(contexts), STATES, len(self.field.centre)
        return StateGaussians(mean.reshape(shape), variance.reshape(shape) / (1 + self.options.noise))

    def generate(self, request: Request) -> Floats:
        """Eq. 17: Wᵀ H W c = Wᵀ b."""
        runs = Runs.of(self.regions.memberships(request.contexts), request.durations)
        band, linear = chain.project(*chain.assemble(self.field.potentials, runs), self.windows)
        return request.sharpen(BandCholesky(band).solve(linear) + self.field.centre[: linear.shape[1]])

    def arrays(self) -> Arrays:
        return self.regions.arrays() | self.field.arrays(single=self.options.noise >= 0.1)

    @classmethod
    def from_arrays(cls, stream: str, options: FrameGcrfOptions, arrays: Arrays) -> Self:
        regions = OverlappingRegions.from_arrays(arrays, STATES)
        return cls(stream, options, regions, Field.from_arrays(arrays, len(regions), options.span))

    def summary(self) -> str:
        return f"{len(self.regions)} regions, potentials over {self.field.span} frames"
