"""The options of a soft-tree stream. The defaults are the paper's system."""

from dataclasses import dataclass
from typing import Literal

from spssx._options import option

# A state's frames are far from independent. With few dimensions, a factor of 1 lets noise pay for a split.
MDL_FACTORS = {"spectrum": 0.7, "pitch": 4.0, "aperiodicity": 4.0, "duration": 1.0}


@dataclass(frozen=True)
class SoftTreeOptions:
    mdl_factor: float | None = option(None, 0)  # None takes the stream's own
    max_leaves: int = option(400, 1, 5000)
    min_phones: float = option(10.0, 0)
    shrinkage: float = option(0.0, 0)  # in phones
    overlap: bool = False
    variance: Literal["tied", "tree"] = "tied"
    level_utterances: bool = False
    contour: bool = False  # pitch alone
