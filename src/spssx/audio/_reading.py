"""Recordings as people save them."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx.audio._spec import RAW_RATE

AUDIO_SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".ogg", ".oga", ".opus", ".mp3", ".raw")  # best first
MAX_MINUTES = 60

_UNKNOWN_LENGTH = 2**63 - 1  # of FLAC that was written to a pipe
_HEADER_BYTES = 4096
_NO_DATA = b"data\0\0\0\0"


def read_audio(path: Path, raw_rate: int = RAW_RATE) -> tuple[Floats, int]:
    """Mono float64 samples and their rate. A .raw file is 16-bit, little-endian and mono at `raw_rate`."""
    with _opened(path, raw_rate) as file:
        channels, rate = _channels(file, path), file.samplerate
    if len(channels) == 0:
        raise InputError(f"{path}: holds no samples; record it again or remove it.")
    if not np.isfinite(channels).all():
        second = np.isfinite(channels).all(axis=1).argmin() / rate
        raise InputError(f"{path}: the sample at {second:.3f} s is not a number; export the recording again.")
    return _mono(channels), rate


def audio_info(path: Path, raw_rate: int = RAW_RATE) -> tuple[int, int, int]:
    """Samples a channel, rate and channels, from the header if it gives them."""
    with _opened(path, raw_rate) as file:
        frames = len(_channels(file, path)) if file.frames == _UNKNOWN_LENGTH else file.frames
        return frames, file.samplerate, file.channels


def resample(samples: Floats, rate: int, to: int) -> Floats:
    if rate == to:
        return samples
    import soxr

    return soxr.resample(samples, rate, to)


@contextmanager
def _opened(path: Path, raw_rate: int) -> Iterator[Any]:
    import soundfile

    try:
        with soundfile.SoundFile(**_source(Path(path), raw_rate)) as file:
            if file.frames != _UNKNOWN_LENGTH:
                _require_short(path, file.frames / file.samplerate)
            yield file
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror or error}); check the path.") from None
    except soundfile.LibsndfileError as error:
        reason = error.error_string.removeprefix("Error : ").rstrip(".")
        if "does not exist" in reason:  # what libsndfile says of a bad MP3 file
            reason = "Format not recognised"
        raise InputError(f"{path}: cannot be read as audio ({reason}); save it as WAV or FLAC.") from None


def _source(path: Path, raw_rate: int) -> dict[str, Any]:
    """The arguments that open `path`."""
    with path.open("rb") as file:
        head = file.read(_HEADER_BYTES)
        is_wav, raw = head.startswith(b"RIFF"), path.suffix.lower() == ".raw"
        if is_wav and (raw or _NO_DATA in head):
            # A recorder that was stopped short, or wrote to a pipe, leaves a size of zero.
            return {"file": io.BytesIO(head.replace(_NO_DATA, b"data\xff\xff\xff\xff", 1) + file.read())}
    name = str(path) if os.name == "nt" else os.fsencode(path)  # a name need not be valid Unicode
    layout = {"samplerate": raw_rate, "channels": 1, "format": "RAW", "subtype": "PCM_16", "endian": "LITTLE"}
    return {"file": name, **(layout if raw else {})}


def _channels(file: Any, path: Path) -> Floats:
    if file.frames != _UNKNOWN_LENGTH:
        return file.read(file.frames, always_2d=True)
    file.seekable = lambda: False  # or soundfile seeks after each read, which fails at the end of a stream
    seconds = [file.read(file.samplerate, always_2d=True)]
    while len(seconds[-1]):
        _require_short(path, len(seconds) - 1)
        seconds.append(file.read(file.samplerate, always_2d=True))
    return np.concatenate(seconds)


def _require_short(path: Path, seconds: float) -> None:
    if seconds > MAX_MINUTES * 60:
        raise InputError(f"{path}: is longer than {MAX_MINUTES} minutes; cut it into sentences.")


def _mono(channels: Floats) -> Floats:
    """The mean of the channels that carry what the loudest does, an inverted one turned over."""
    if channels.shape[1] == 1:
        return channels[:, 0]
    covariance = np.cov(channels, rowvar=False, bias=True)
    loudest = covariance.diagonal().argmax()
    share = covariance[loudest] / (covariance[loudest, loudest] or 1)
    signs = np.sign(share) * (np.abs(share) > 0.5)
    signs[loudest] = 1
    return np.einsum("tc,c->t", channels, signs / np.abs(signs).sum())
