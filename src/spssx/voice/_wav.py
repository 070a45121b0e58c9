"""16-bit WAV output."""

import os
import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np

from spssx._arrays import Floats
from spssx._output import atomic_file

PCM_SCALE = 32768


def write_wav(target: str | os.PathLike[str] | BinaryIO, samples: Floats, rate: int) -> None:
    """Never seeks, so `target` may be a pipe."""
    if isinstance(target, str | os.PathLike):
        with atomic_file(Path(target)) as file:
            write_wav(file, samples, rate)
    else:
        target.write(wav_header(rate, len(samples)) + pcm_bytes(samples))


def wav_header(rate: int, samples: int | None) -> bytes:
    """Of mono 16-bit audio. An unknown length is written as the largest, which players take for a stream."""
    largest = 0xFFFF_FFFF - 37
    size = largest if samples is None else min(2 * samples, largest)
    layout = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 1, rate, 2 * rate, 2, 16)
    return struct.pack("<4sI4s", b"RIFF", size + 36, b"WAVE") + layout + struct.pack("<4sI", b"data", size)


def pcm_bytes(samples: Floats) -> bytes:
    return np.clip(np.rint(samples * PCM_SCALE), -PCM_SCALE, PCM_SCALE - 1).astype("<i2").tobytes()
