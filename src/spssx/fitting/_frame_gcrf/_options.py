"""The options of the frame chain."""

from dataclasses import dataclass

from spssx._options import option
from spssx.models._chain._options import ChainOptions


@dataclass(frozen=True)
class FrameGcrfOptions(ChainOptions):
    span: int = option(2, 1, 8)
    noise: float = option(0.5, 0, 100)
    leaves: int | None = option(50, 2, 100_000)
