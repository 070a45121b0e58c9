"""The options of the polynomial model."""

from dataclasses import dataclass
from typing import Literal

from spssx._options import option


@dataclass(frozen=True)
class PolynomialOptions:
    order: int = option(4, 0, 10)
    tying: Literal["tree", "k-means"] = "tree"
    mdl_factor: float = option(0.3, 0, 1000)  # tree: lower grows more leaves
    shrinkage: float = option(15.0, 0, 1e6)  # tree: the phones that a parent counts for in its child
    tied_share: float = option(0.28, 0, 1)  # k-means: models for each distinct triphone
    resegmentations: int = option(5, 0, 100)  # at most; training stops once they no longer pay
    window: int = option(10, 0, 200)  # d, in frames: a boundary moves by up to half of it each time
    smoothing: float = option(2.0, 0, 100)  # the frames over which a jump between phones decays
    inner_voicing: bool = True  # false: one decision a phone, and unvoiced frames count as the lowest pitch
