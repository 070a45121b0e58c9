"""What the user may choose about analysis, and what a voice's features then mean."""

from dataclasses import dataclass
from typing import Literal

from spssx._options import option

# Raised whenever analysis gives other numbers, so that cached features are made again.
ANALYSIS_VERSION = 2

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

    def __post_init__(self) -> None:
        if self.f0_floor and self.f0_ceiling and self.f0_ceiling < 1.2 * self.f0_floor:
            raise ValueError("f0_ceiling must be at least 1.2 times f0_floor.")


@dataclass(frozen=True)
class FeatureSpec:
    """Everything that analysis and the vocoders must agree on. The ranges admit imported voices."""

    rate: int = option(16000, 4000, 192_000)
    frame_shift: int = option(80, 8, 4096)  # samples
    spectrum_size: int = option(25, 2, 256)
    aperiodicity_size: int = option(1, 0, 1023)
    alpha: float = option(0.42, -0.9, 0.9)
    stage: int = option(0, 0, 32)  # 0: a mel-cepstrum; more: a gain, then MGC-LSP with gamma = -1 / stage
    log_gain: bool = True  # of MGC-LSP
    # "bands": dB at multiples of BAND_HZ. The others are the third streams of hts_engine and RHVoice.
    aperiodicity_kind: Literal["bands", "low-pass", "rhvoice"] = "bands"
    full_scale: float = option(1.0, 1e-6, 1e10)  # of the samples that the spectrum describes
    f0_floor: float = option(71.0, 20, 1200)
    f0_ceiling: float = option(800.0, 20, 2400)
    level_db: float | None = option(None, -100, 0)  # speech level that each recording is brought to

    @property
    def frame_seconds(self) -> float:
        return self.frame_shift / self.rate

    @property
    def columns(self) -> int:
        """The width of packed features."""
        return self.spectrum_size + 1 + self.aperiodicity_size

    def frames_in(self, samples: int) -> int:
        """Every sample lies in a frame, so no label that ends with its recording is too long."""
        return -(-samples // self.frame_shift)


def band_count(rate: int) -> int:
    """WORLD's number of aperiodicity bands, but at least one."""
    return min(max(rate // 2 // BAND_HZ - 1, 1), 5)
