"""The options that both conditional random fields have; docs/models/gcrf.md explains them."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from spssx._options import option

RegionKind: TypeAlias = Literal["trees", "overlapping", "grown", "soft"]


@dataclass(frozen=True)
class FitOptions:
    """The priors count positions: a region needs about that many to move halfway from its parent."""

    prior: float = option(3.0, 1e-6, 1e9)
    precision_prior: float = option(100.0, 1e-6, 1e9)
    noise: float = option(0.0, 0, 100)
    optimiser: Literal["lbfgs", "stochastic"] = "lbfgs"
    passes: int = option(10, 0, 100_000)
    tolerance: float = option(1e-5, 0)


@dataclass(frozen=True)
class ChainOptions(FitOptions):
    regions: RegionKind = "trees"
    mdl_factor: float | None = option(None, 0, 1000)
    trees: int = option(3, 1, 1000)
    leaves: int | None = option(None, 2, 100_000)
    learning_rate: float = option(0.4, 0, 1)
    question_share: float = option(1.0, 0.001, 1)
    reach: int = option(2, 1, 10)
    realignment_gain: float = option(0.01, 0)

    @property
    def precision(self) -> str:
        """Single suits blocks that are far from singular, as noise in training makes them."""
        return "float32" if self.noise >= 0.1 else "float64"
