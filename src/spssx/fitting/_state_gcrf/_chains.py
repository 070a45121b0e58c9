"""The chains of one stream while they are trained."""

from dataclasses import dataclass, replace
from typing import Self

from spssx._arrays import Floats
from spssx.fitting._state_gcrf._features import SCALAR_STREAMS
from spssx.models._chain._field import Field, Runs
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._archive import Stored
from spssx.voice._contexts import Contexts
from spssx.voice._model import STATES

_PREFIXES = ("", "variance_")


def chain_regions(stream: str, regions: OverlappingRegions) -> tuple[OverlappingRegions, ...]:
    """Those of each chain. Variances gain nothing from more than one tree a state."""
    return (regions,) if stream in SCALAR_STREAMS else (regions, replace(regions, hard=regions.hard[:STATES]))


@dataclass(frozen=True, eq=False)
class StateChains:
    stream: str
    regions: OverlappingRegions
    fields: tuple[Field, ...]
    scale: Floats  # see _features.py

    def chains(self, contexts: Contexts) -> list[tuple[Field, Runs]]:
        runs = (
            Runs.of(regions.memberships(contexts)) for regions in chain_regions(self.stream, self.regions)
        )
        return list(zip(self.fields, runs, strict=True))

    def stored(self) -> Stored:
        stored = self.regions.stored() | {"scale": self.scale}
        for prefix, field in zip(_PREFIXES, self.fields, strict=False):
            stored |= field.arrays(prefix)
        return stored

    @classmethod
    def from_stored(cls, stream: str, stored: Stored) -> Self:
        fields = tuple(
            Field.from_arrays(stored, prefix) for prefix in _PREFIXES if f"{prefix}centre" in stored
        )
        return cls(stream, OverlappingRegions.from_stored(stored), fields, stored["scale"])
