"""The configuration that `--model network` stands for, and the options of its fine-tuning."""

from dataclasses import dataclass
from typing import Any

from spssx._options import option
from spssx.fitting._forest._recipes import DRAFT
from spssx.voice._model import STREAMS

NETWORK: dict[str, Any] = {
    "alignment": DRAFT["alignment"],  # only a start, since the network aligns the corpus again
    "synthesis": {"refine": True, "noise_ms": 5.0, "question_rise": DRAFT["synthesis"]["question_rise"]},
    **{stream: {"model": "network"} for stream in STREAMS},
}


@dataclass(frozen=True)
class NetworkOptions:
    """The [network] table. What is None is chosen on held-out training sentences."""

    steps: int | None = option(None, 0, 1_000_000)
    refiner_steps: int | None = option(None, 0, 1_000_000)
