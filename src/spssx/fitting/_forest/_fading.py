"""The remedies for scarce data fade out as a corpus grows, so that neither quality nor time has a step."""

from math import log
from typing import NamedTuple


class Fade(NamedTuple):
    """In phones."""

    whole_up_to: int
    gone_from: int

    def share(self, phones: int) -> float:
        whole, gone = self
        return min(max(log(gone / max(phones, 1)) / log(gone / whole), 0), 1)


SMOOTHING = Fade(6_000, 15_000)  # soft trees, and the spectrum's process, which also slows speaking
HELD_OUT_ALIGNMENT = Fade(10_000, 30_000)
LEVELLING = Fade(15_000, 35_000)  # later, keys average out, and levelling only removes intonation
