"""A 16-bit WAV file written block by block, to a pipe too."""

import struct
from typing import BinaryIO, Self

import numpy as np

from spssx._arrays import Floats

_HEADER = struct.Struct("<4sI4s4sIHHIIHH4sI")
_UNKNOWN_SIZE = 0x7FFFF000  # what players take to mean "until the stream ends"


class WavWriter:
    """Where the length is not given, it is filled in at the end if the file can seek."""

    def __init__(self, file: BinaryIO, rate: int, length: int | None = None) -> None:
        self._file, self._rate, self._written = file, rate, 0
        self._start = file.tell() if length is None and file.seekable() else None
        self._write_header(_UNKNOWN_SIZE if length is None else 2 * length)

    def write(self, samples: Floats) -> None:
        self._file.write(np.clip(np.rint(samples * 32768), -32768, 32767).astype("<i2").tobytes())
        self._file.flush()
        self._written += 2 * len(samples)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._start is not None:
            end = self._file.tell()
            self._file.seek(self._start)
            self._write_header(self._written)
            self._file.seek(end)

    def _write_header(self, size: int) -> None:
        size = min(size, 2**32 - _HEADER.size)
        pcm = (
            1,
            1,
            self._rate,
            2 * self._rate,
            2,
            16,
        )  # kind, channels, rate, bytes a second and a sample, bits
        self._file.write(_HEADER.pack(b"RIFF", size + 36, b"WAVE", b"fmt ", 16, *pcm, b"data", size))
