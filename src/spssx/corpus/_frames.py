"""The features of a whole corpus in one file, read a few utterances at a time."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of

BATCH_FRAMES = 8_000


@dataclass(frozen=True, eq=False)
class Frames:
    """Consecutive utterances in memory, cut by `offsets`."""

    values: Floats  # (frames, columns): the spectrum, log F0 (NaN where unvoiced), aperiodicity
    offsets: Ints
    spectrum_size: int

    def stream(self, name: str) -> Floats:
        """Static features, (frames, dimensions). "contour" is log F0 with its gaps interpolated."""
        size = self.spectrum_size
        pitch = self.values[:, size : size + 1]
        match name:
            case "spectrum":
                return self.values[:, :size]
            case "pitch":
                return pitch
            case "voicing":
                return np.isfinite(pitch).astype(pitch.dtype)
            case "contour":
                return np.concatenate([_bridge(part) for part in np.split(pitch, self.offsets[1:-1])])
            case "aperiodicity":
                return self.values[:, size + 1 :]
        raise KeyError(name)


def _bridge(pitch: Floats) -> Floats:
    voiced = np.flatnonzero(np.isfinite(pitch))
    if len(voiced) == 0:
        return pitch
    return np.interp(np.arange(len(pitch)), voiced, pitch[voiced, 0]).astype(pitch.dtype)[:, None]


@dataclass(frozen=True, eq=False)
class FrameStore:
    """Rows of float32 in the layout of `Frames.values`. It pickles small, for workers that see the file."""

    path: Path
    starts: Ints  # each utterance's first row in the file
    lengths: Ints
    spectrum_size: int
    columns: int

    def __len__(self) -> int:
        return len(self.lengths)

    def select(self, utterances: Ints | slice) -> "FrameStore":
        starts, lengths = self.starts[utterances], self.lengths[utterances]
        return FrameStore(self.path, starts, lengths, self.spectrum_size, self.columns)

    def batches(self) -> list[slice]:
        """Runs of utterances that are comfortable to hold at once."""
        batch = offsets_of(self.lengths)[:-1] // BATCH_FRAMES
        firsts = np.flatnonzero(np.diff(batch, prepend=-1)).tolist()
        return list(map(slice, firsts, [*firsts[1:], len(self)]))

    def read(self, utterances: slice = slice(None)) -> Frames:
        offsets = offsets_of(self.lengths[utterances])
        values = np.empty((offsets[-1], self.columns), np.float32)
        with self.path.open("rb", buffering=0) as file:
            for start, rows in zip(self.starts[utterances], np.split(values, offsets[1:-1]), strict=True):
                file.seek(int(start) * self.columns * values.itemsize)
                if file.readinto(rows.data) != rows.nbytes:
                    raise OSError(f"{self.path} was cut short during training")
        return Frames(values, offsets, self.spectrum_size)
