"""The options of a soft-tree stream. The defaults are the paper's system."""

from dataclasses import dataclass
from typing import Literal

from spssx._options import option


@dataclass(frozen=True)
class SoftTreeOptions:
    # The frames of a state are far from independent, so at 1 the trees learn noise.
    mdl_factor: float = option(3.0, 0)
    max_leaves: int = option(400, 1, 5000)
    min_phones: float = option(15.0, 0)
    shrinkage: float = option(0.0, 0)  # in phones
    overlap: bool = False
    variance: Literal["tied", "tree"] = "tied"
    level_utterances: bool = False
    contour: bool = False  # pitch alone
