"""What a voice's features mean.

MGC-LSP describes H = K / A(w)^stage, as ln K and the line spectral frequencies of A in radians.
"""

from dataclasses import dataclass
from typing import Literal

from spssx._options import option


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
