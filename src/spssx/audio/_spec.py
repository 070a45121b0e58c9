"""What the user may choose about analysis."""

from dataclasses import dataclass
from typing import Literal

from spssx._options import option

# Raised whenever analysis gives other numbers, so that cached features are made again. A test insists.
ANALYSIS_VERSION = 4

MIN_RATE, MAX_RATE = 8000, 48000
RAW_RATE = 48000  # of the HTS demo's headerless recordings
BAND_HZ = 3000  # aperiodicity is measured at multiples of this
DB_AT_ZERO_HZ = -60  # WORLD's aperiodicity rises from this to 0 dB at half the rate


@dataclass(frozen=True)
class AnalysisOptions:
    """The [analysis] table. What is None is chosen from the recordings."""

    rate: int | None = option(None, MIN_RATE, MAX_RATE)
    frame_ms: float = option(5.0, 2, 20)
    spectrum: Literal["mel-cepstrum", "mgc-lsp"] = "mel-cepstrum"
    order: int | None = option(None, 4, 63)
    alpha: float | None = option(None, 0, 0.7)
    stage: int = option(3, 1, 8)  # of "mgc-lsp": gamma is -1 / stage
    f0_floor: float | None = option(None, 40, 600)
    f0_ceiling: float | None = option(None, 80, 1200)
    even_levels: bool = True
    denoise: bool = True

    def __post_init__(self) -> None:
        if self.f0_floor and self.f0_ceiling and self.f0_ceiling < 1.2 * self.f0_floor:
            raise ValueError("f0_ceiling must be at least 1.2 times f0_floor.")


def band_count(rate: int) -> int:
    """WORLD's number of aperiodicity bands, but at least one."""
    return min(max(rate // 2 // BAND_HZ - 1, 1), 5)
