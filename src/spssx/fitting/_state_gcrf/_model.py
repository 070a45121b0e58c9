"""The state chain of Khorram, Bahmaninezhad and Sameti: potentials over successive states."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints
from spssx._options import option
from spssx.alignment._hsmm import SPECTRUM_MDL_FACTOR
from spssx.fitting._state_gcrf._features import SCALAR_STREAMS, gaussians_of
from spssx.models._chain._field import Field, Runs
from spssx.models._chain._options import ChainOptions, RegionKind
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._contexts import Contexts
from spssx.voice._model import STATES, StateGaussians, StreamModel

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData

_PREFIXES = ("", "variance_")
# Durations are noisy and have one dimension, so more trees help them and cost little.
_MANY_TREES = {"trees": 16, "learning_rate": 0.1, "question_share": 0.3, "passes": 15}


@dataclass(frozen=True)
class StateGcrfOptions(ChainOptions):
    order: int = option(1, 0, 2)
    regions: RegionKind = "overlapping"
    trees: int = option(6, 1, 1000)
    question_share: float = option(0.5, 0.001, 1)
    learning_rate: float = option(0.2, 0, 1)
    noise: float = option(2.0, 0, 100)
    passes: int = option(6, 0, 100_000)
    reach: int = option(1, 1, 10)


def chain_regions(stream: str, regions: OverlappingRegions) -> tuple[OverlappingRegions, ...]:
    """Those of each chain. Variances gain nothing from more than one tree a state."""
    return (regions,) if stream in SCALAR_STREAMS else (regions, replace(regions, hard=regions.hard[:STATES]))


@dataclass(eq=False)
class StateGcrf(StreamModel):
    """Generation has two steps: `states` solves Eq. 28, and the inherited `generate` solves Eq. 26."""

    name = "state-gcrf"
    Options = StateGcrfOptions
    recipe: ClassVar[Mapping[str, Any]] = {
        "realignments": 1,
        "spectrum": {"model": name, "mdl_factor": SPECTRUM_MDL_FACTOR},
        "pitch": {"model": name, "prior": 20.0},
        "voicing": {"model": name},
        "aperiodicity": {"model": name},
        "duration": {"model": name, "prior": 8.0, "noise": 0.5, **_MANY_TREES},
    }

    stream: str
    options: StateGcrfOptions
    regions: OverlappingRegions
    fields: tuple[Field, ...]
    scale: Floats  # see _features.py
    continuous = True
    chained = True  # a phone's states depend on the rows before and after it

    @classmethod
    def fit(cls, data: "TrainingData", stream: str, options: StateGcrfOptions) -> Self:
        from spssx.fitting._state_gcrf._training import fit_states

        return cls(stream, options, *fit_states(data, stream, options))

    def refit(self, data: "TrainingData") -> Self:
        from spssx.fitting._state_gcrf._training import fit_states

        return type(self)(
            self.stream, self.options, *fit_states(data, self.stream, self.options, self.regions)
        )

    def best_path(self, data: "TrainingData", models: Mapping[str, StreamModel]) -> Ints:
        from spssx.fitting._state_gcrf._search import realign

        return realign(
            data, [model for model in models.values() if isinstance(model, StateGcrf)], self.options
        )

    def chains(self, contexts: Contexts) -> list[tuple[Field, Runs]]:
        runs = (
            Runs.of(regions.memberships(contexts)) for regions in chain_regions(self.stream, self.regions)
        )
        return list(zip(self.fields, runs, strict=True))

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        marginals = []
        for field, runs in self.chains(contexts):
            mean, variance = field.run_moments(runs)
            shape = len(contexts), STATES, len(field.centre)
            marginals.append((mean.reshape(shape), variance.reshape(shape) / (1 + self.options.noise)))
        return gaussians_of(self.stream, marginals, self.scale)

    def arrays(self) -> Arrays:
        arrays = self.regions.arrays() | {"scale": self.scale}
        for prefix, field in zip(_PREFIXES, self.fields, strict=False):
            arrays |= field.arrays(prefix, single=self.options.noise >= 0.1)
        return arrays

    @classmethod
    def from_arrays(cls, stream: str, options: StateGcrfOptions, arrays: Arrays) -> Self:
        regions, scale = OverlappingRegions.from_arrays(arrays, STATES), arrays["scale"]
        fields = tuple(
            Field.from_arrays(arrays, len(own), options.order + 1, prefix)
            for prefix, own in zip(_PREFIXES, chain_regions(stream, regions), strict=False)
        )
        columns = 1 if stream in SCALAR_STREAMS else len(scale)
        fitting = scale.shape == (STATES if stream == "duration" else columns,) and np.all(scale > 0)
        if not fitting or any(len(field.centre) != columns for field in fields):
            raise ValueError("the chains over states do not fit together")
        return cls(stream, options, regions, fields, scale)

    def summary(self) -> str:
        return f"{len(self.regions)} regions, a chain of order {self.options.order}"
