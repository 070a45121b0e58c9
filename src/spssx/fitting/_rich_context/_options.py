"""The options of the rich-context model."""

from dataclasses import dataclass
from typing import Literal

from spssx._options import option


@dataclass(frozen=True)
class RichContextOptions:
    algorithm: Literal["single", "em", "divergence"] = "single"
    selection: Literal["frame", "state"] = "frame"
    start: Literal["overgrown", "ordinary", "random", "natural"] = "overgrown"
    mdl_factor: float = option(1.0, 0, 1000)  # of the trees whose leaves hold the mixtures
    start_mdl_factor: float | None = option(None, 0, 1000)  # of the over-grown trees; None is the paper's
    start_min_occupancy: float = option(3.0, 0)  # frames in a leaf of the over-grown trees
    max_phones: int = option(100_000, 1)  # that the mixtures and the over-grown trees are made from
    iterations: int = option(20, 1, 1000)  # at most; generation stops once they no longer pay
    gv_weight: float = option(1.0, 0, 1e6)  # w_GV, for each frame and window
    seed: int = option(0, 0)  # of the random start

    def overgrown_factor(self, stream: str) -> float:
        if self.start_mdl_factor is not None:
            return self.start_mdl_factor
        return 0.6 if stream in ("pitch", "voicing") else 0.1
