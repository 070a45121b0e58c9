"""The options of the state chain."""

from dataclasses import dataclass

from spssx._options import option
from spssx.models._chain._options import ChainOptions, RegionKind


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
