"""The options of a forest."""

from dataclasses import dataclass

from spssx._options import option


@dataclass(frozen=True)
class ForestOptions:
    """What is None is chosen by cross-validation within the training utterances."""

    trees: int = option(40, 1, 1000)  # for each state, at most
    megabytes: float = option(1.0, 0.001)  # of the stream's trees in the voice file, at most
    tried: float = option(0.2, 0.03, 1)
    leaf_size: float | None = option(None, 0.5)
    strength: float | None = option(None, 1, 8)
    shrinkage: float | None = option(None, 0)
    soft_share: float = option(0.0, 0, 1)
    smooth_share: float = option(0.0, 0, 1)
    centres: int = option(1500, 1, 8000)
    network_share: float = option(0.0, 0, 1)
    level_utterances: bool = False
