"""Fits one chain on an aligned corpus, whose utterances are its sequences."""

from spssx._arrays import Floats, Ints
from spssx.alignment._data import TrainingData
from spssx.models._chain._field import Field, Runs
from spssx.models._chain._fit import Reader, fit_field
from spssx.models._chain._options import ChainOptions
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._model import STATES


def runs_of(data: TrainingData, regions: OverlappingRegions, lengths: Ints | None = None) -> Runs:
    """One run a state: of so many frames, or else one position."""
    return Runs.of(regions.memberships(data.contexts), lengths, data.phone_offsets * STATES)


def fit_chain(
    data: TrainingData,
    runs: Runs,
    read: Reader,
    centre: Floats,
    regions: OverlappingRegions,
    span: int,
    options: ChainOptions,
    description: str,
) -> Field:
    families = regions.parents(), len(regions)
    scratch = data.frames.path.parent
    return fit_field(
        runs, read, centre, *families, span, options, data.workers, description, scratch, options.precision
    )
