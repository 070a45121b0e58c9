"""What training asks of the module that fits a model."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, NamedTuple

from spssx._arrays import Ints
from spssx.alignment._data import TrainingData
from spssx.voice._archive import Stored
from spssx.voice._model import STREAMS, StreamModel


@dataclass(frozen=True)
class Fitter(ABC):
    """Gives the arrays that the engine's model of the same name reads."""

    name: ClassVar[str]
    Options: ClassVar[type]  # a frozen dataclass of plain values, all with defaults
    streams: ClassVar[tuple[str, ...]] = STREAMS  # those it can model
    # The configuration that `--model name` stands for. Streams that it leaves out use the HSMM.
    recipe: ClassVar[Mapping[str, Any]]

    stream: str
    options: Any

    @classmethod
    def table_of(cls, options: Any) -> dict[str, Any]:
        """The options as a configuration writes them."""
        return asdict(options)

    @abstractmethod
    def fit(self, data: TrainingData) -> Stored: ...

    def refit(self, data: TrainingData, before: Stored) -> Stored:
        """Estimates the parameters again after the trainer has realigned the corpus."""
        return self.fit(data)

    def best_path(self, data: TrainingData, models: Mapping[str, StreamModel]) -> Ints | None:
        """New durations, if the spectrum's model realigns in its own way; None asks for forward-backward."""
        return None

    def stored(self, data: TrainingData, before: StreamModel | None = None) -> Stored:
        """The whole model, with its name and options."""
        arrays = self.fit(data) if before is None else self.refit(data, before.stored)
        return {"model": self.name, "options": asdict(self.options), **arrays}


class Choice(NamedTuple):
    """A model and its options, as a configuration gives them for one stream."""

    kind: type[Fitter]
    options: Any

    def table(self) -> dict[str, Any]:
        return {"model": self.kind.name, **self.kind.table_of(self.options)}

    def uses(self, name: str) -> bool:
        """Whether it is that model, or a blend that holds it."""
        members = getattr(self.options, "members", ())
        return self.kind.name == name or any(member.uses(name) for member in members)
