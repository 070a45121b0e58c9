"""The model of one stream: what a voice file holds of it, and what the engine makes of that."""

from dataclasses import dataclass
from typing import Any

from spssx._arrays import Bools, Floats, Ints
from spssx._core import models as engine
from spssx.voice._archive import Stored, archive_of
from spssx.voice._contexts import Contexts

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
class GlobalVariance:
    """The mean and the variance, over natural utterances, of each dimension's variance within one."""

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


class StreamModel:
    """engine/models/model.h says what each part means. Raises ValueError if `stored` is not a sound model."""

    def __init__(self, stream: str, stored: Stored, opened: engine.Model | None = None) -> None:
        self.stream, self.stored, self.name = stream, stored, str(stored["model"])
        self._engine = opened or engine.Model(archive_of(stored), STREAMS.index(stream))
        self.summary, self._rows, self.windows, self.continuous, self.chained = self._engine.describe()

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        """(phones, states, columns). `durations` is None while they are not known."""
        parts = self._engine.states(contexts, durations)
        return StateGaussians(*(part.reshape(len(contexts), self._rows, part.shape[1]) for part in parts))

    def generate(self, request: Request) -> Floats:
        """Static features, (frames, dimensions)."""
        return self._engine.generate(request)

    def selected(self, request: Request) -> tuple[StateGaussians, Floats]:
        """The Gaussians that `generate` ends with, (frames, columns), and its objective at each iteration."""
        gaussians, objectives = self._engine.selected(request)
        return StateGaussians(*gaussians), objectives

    def __reduce__(self) -> tuple[Any, ...]:
        return StreamModel, (self.stream, self.stored)
