"""What every model of a stream offers to the trainer, the voice and its file."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from spssx._arrays import Arrays, Bools, Floats, Ints
from spssx.generation._global_variance import GlobalVariance
from spssx.generation._trajectory import state_trajectory
from spssx.generation._windows import WINDOWS
from spssx.voice._contexts import Contexts

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData

STATES = 5
STREAMS = ("spectrum", "pitch", "voicing", "aperiodicity", "duration")


@dataclass(frozen=True, eq=False)
class StateGaussians:
    """Diagonal Gaussians in the shapes of `TrainingData.moments`.

    For voicing the mean is a probability, and a model may give its first column alone.
    """

    mean: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class Request:
    """One utterance whose timing is settled."""

    contexts: Contexts
    durations: Ints  # (phones, states), in frames
    voiced: Bools | None = None  # by frame; given for pitch alone
    global_variance: GlobalVariance | None = None  # None turns off every sharpening
    natural: Floats | None = None  # the recording's own features, for analysis

    @property
    def speech(self) -> Bools:
        """The frames that count towards the global variance: no pauses, and none unvoiced for pitch."""
        speech = np.repeat(~self.contexts.pauses, self.durations.sum(axis=1))
        return speech if self.voiced is None else speech & self.voiced

    def sharpen(self, trajectory: Floats) -> Floats:
        if self.global_variance is None:
            return trajectory
        return self.global_variance.apply(trajectory, self.speech)


class StreamModel(ABC):
    """Models are immutable once made, so one serves many threads."""

    name: ClassVar[str]  # its key in the registry
    Options: ClassVar[type]  # a frozen dataclass of plain values, all with defaults
    streams: ClassVar[tuple[str, ...]] = STREAMS  # those it can model
    # The configuration that `--model name` stands for. Streams that it leaves out use the HSMM.
    recipe: ClassVar[Mapping[str, Any]]
    # True if a pitch model describes the interpolated contour, and not the voiced frames alone.
    continuous: bool = False
    chained: bool = False  # True if `states` takes its rows for consecutive phones

    stream: str
    options: Any

    @classmethod
    @abstractmethod
    def fit(cls, data: "TrainingData", stream: str, options: Any) -> Self: ...

    def refit(self, data: "TrainingData") -> Self:
        """Estimates the parameters again after the trainer has realigned the corpus."""
        return self.fit(data, self.stream, self.options)

    def best_path(self, data: "TrainingData", models: Mapping[str, "StreamModel"]) -> Ints | None:
        """New durations, if the spectrum's model realigns in its own way; None asks for forward-backward."""
        return None

    @abstractmethod
    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        """The Gaussian of each state. It aligns, gives durations and voicing, and is what export distils.

        `durations` is None while they are not known. A model of something other than states gives its
        nearest equivalent.
        """

    def generate(self, request: Request) -> Floats:
        """Static features, (frames, dimensions). Pitch may hold anything finite where it is unvoiced."""
        return self.trajectory(self.states(request.contexts, request.durations), request)

    def trajectory(self, gaussians: StateGaussians, request: Request) -> Floats:
        if self.stream == "voicing":
            return np.repeat(gaussians.mean[..., 0].ravel(), request.durations.ravel())[:, None]
        present = None if self.continuous else request.voiced
        return request.sharpen(
            state_trajectory(gaussians.mean, gaussians.variance, request.durations, self.windows, present)
        )

    @property
    def has_detail(self) -> bool:
        """Whether `generate` gives more than the trajectory of `states`."""
        return type(self).generate is not StreamModel.generate

    @property
    def windows(self) -> Floats:
        """The static and dynamic windows that the columns of `states` belong to, (windows, odd length)."""
        return WINDOWS

    @abstractmethod
    def arrays(self) -> Arrays:
        """All that the voice file stores beside the options."""

    @classmethod
    @abstractmethod
    def from_arrays(cls, stream: str, options: Any, arrays: Arrays) -> Self:
        """The reverse of `arrays`. Raises ValueError or KeyError if they do not fit together."""

    @abstractmethod
    def summary(self) -> str:
        """Its size in a few words, for `spssx info`."""
