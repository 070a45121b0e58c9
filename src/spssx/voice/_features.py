"""The acoustic features of one utterance."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Floats
from spssx.voice._spec import FeatureSpec


@dataclass(frozen=True, eq=False)
class Features:
    """Frame t covers the times [t, t + 1) * frame_seconds, and describes the middle of them."""

    spectrum: Floats  # (frames, spectrum_size)
    log_f0: Floats  # (frames,), the natural logarithm of hertz; NaN where unvoiced
    aperiodicity: Floats  # (frames, aperiodicity_size); analysis gives dB, and 0 where unvoiced

    def __len__(self) -> int:
        return len(self.log_f0)

    def __getitem__(self, frames: slice) -> "Features":
        return Features(self.spectrum[frames], self.log_f0[frames], self.aperiodicity[frames])

    def packed(self) -> Floats:
        return np.hstack([self.spectrum, self.log_f0[:, None], self.aperiodicity], dtype=np.float32)

    @staticmethod
    def unpack(rows: Floats, spec: FeatureSpec) -> "Features":
        if rows.ndim != 2 or rows.shape[1] != spec.columns:
            raise ValueError(f"rows has shape {rows.shape}, but must have shape (any, {spec.columns})")
        size = spec.spectrum_size
        return Features(rows[:, :size], rows[:, size], rows[:, size + 1 :])

    def check(self, spec: FeatureSpec) -> None:
        """Raises ValueError, saying where, unless a vocoder can speak these."""
        if self.log_f0.ndim != 1:
            raise ValueError(f"log_f0 has shape {self.log_f0.shape}, but must have one dimension")
        for name, width in ("spectrum", spec.spectrum_size), ("aperiodicity", spec.aperiodicity_size):
            values, shape = getattr(self, name), (len(self), width)
            if values.shape != shape:
                raise ValueError(f"{name} has shape {values.shape}, but must have shape {shape}")
            if not np.isfinite(values).all():
                frame, column = np.argwhere(~np.isfinite(values))[0]
                raise ValueError(f"{name}[{frame}, {column}] is {values[frame, column]}, but must be finite")
        if np.isinf(self.log_f0).any():
            raise ValueError(f"log_f0[{np.isinf(self.log_f0).argmax()}] is infinite; use NaN where unvoiced")
