"""Any sound file as a run of blocks: libsndfile reads the plain formats, and PyAV's FFmpeg the rest."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain, groupby
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError

BLOCK_SECONDS = 30

# MP3 is not among them: libsndfile stops where it guesses the end to be.
_PLAIN = (b"RIFF", b"RIFX", b"RF64", b"riff", b"FORM", b"fLaC", b"OggS", b"caff", b".snd", b"NIST")
# No playlists, which would have FFmpeg open other files and addresses.
_CONTAINERS = "aac,ac3,aiff,amr,ape,asf,avi,caf,eac3,flac,flv,matroska,mov,mp3,mpeg,mpegts,ogg,w64,wav,wv"
_UNKNOWN_LENGTH = 2**63 - 1  # of FLAC that was written to a pipe
_PLACEHOLDER_BYTES = 0x7F00_0000  # writers to a pipe declare this much or more
_HEADER_BYTES = 4096
_NO_DATA = b"data\0\0\0\0"


@dataclass(frozen=True)
class Sound:
    rate: int
    channels: int
    frames: int | None  # if known without decoding
    declared: float  # the seconds that the header promises; 0 if it promises nothing
    blocks: Iterator[Floats]  # each (frames, channels)


@contextmanager
def open_sound(path: Path, raw_rate: int) -> Iterator[Sound]:
    """The format is known by the content, but for .raw: 16-bit, little-endian and mono at `raw_rate`."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context(Path(path).open("rb"))
            sound = _plain(Path(path), file, raw_rate, stack) or _coded(path, file, stack)
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror or error}); check the path.") from None
        yield sound


def _unreadable(path: Path, reason: str) -> InputError:
    return InputError(f"{path}: cannot be read as audio ({reason}); save it as WAV or FLAC.")


def _plain(path: Path, file: BinaryIO, raw_rate: int, stack: ExitStack) -> Sound | None:
    import soundfile

    head = file.read(_HEADER_BYTES)
    source: Any = str(path) if os.name == "nt" else os.fsencode(path)  # a name need not be valid Unicode
    layout: dict[str, Any] = {}
    if head.startswith(b"RIFF") and (path.suffix.lower() == ".raw" or _NO_DATA in head):
        # A recorder that was stopped short, or wrote to a pipe, leaves a size of zero.
        source = io.BytesIO(head.replace(_NO_DATA, b"data\xff\xff\xff\xff", 1) + file.read())
    elif path.suffix.lower() == ".raw":
        layout = {"samplerate": raw_rate, "channels": 1, "subtype": "PCM_16", "endian": "LITTLE"}
    elif not head.startswith(_PLAIN):
        return None
    try:
        opened = stack.enter_context(soundfile.SoundFile(source, format="RAW" if layout else None, **layout))
    except soundfile.LibsndfileError:
        return None
    frames = None if opened.frames == _UNKNOWN_LENGTH else opened.frames
    opened.seekable = lambda: False  # or soundfile seeks after each read, which fails at the end of a stream

    def blocks() -> Iterator[Floats]:
        try:
            while len(block := opened.read(BLOCK_SECONDS * opened.samplerate, always_2d=True)):
                yield block
        except soundfile.LibsndfileError as error:
            raise _unreadable(path, error.error_string.removeprefix("Error : ").rstrip(".")) from None

    declared = (frames or 0) / opened.samplerate * _overstatement(opened.extra_info)
    return Sound(opened.samplerate, opened.channels, frames, declared, blocks())


def _overstatement(header_log: str) -> float:
    """libsndfile counts the samples that are there, and only logs that the header declared more."""
    sizes = re.search(r"(?:data|SSND|Data Size|Riff size|riff) *: (\d+) \(should be (\d+)\)", header_log)
    return int(sizes[1]) / max(int(sizes[2]), 1) if sizes and int(sizes[1]) < _PLACEHOLDER_BYTES else 1


def _coded(path: Path, file: BinaryIO, stack: ExitStack) -> Sound:
    import av

    file.seek(0)
    try:
        options = {"format_whitelist": _CONTAINERS}
        container = stack.enter_context(av.open(file, "r", options=options, metadata_errors="ignore"))
        if not container.streams.audio:
            raise InputError(f"{path}: it has no sound track; remove it.")
        stream = container.streams.audio[0]
        decoded = _decoded(container, stream)
        first = next(decoded, None)
    except (av.FFmpegError, OSError):
        raise _unreadable(path, "its format is not recognised, or it is damaged") from None
    if first is None:
        raise InputError(f"{path}: holds no samples; record it again or remove it.")
    # Without an index or a length header, FFmpeg's duration is a guess from the bit rate.
    stated = "mov" in container.format.name or (container.format.name == "mp3" and stream.start_time)
    declared = (
        float(stream.duration * stream.time_base) if stated and stream.duration and stream.time_base else 0
    )
    return Sound(first.rate, len(first.layout.channels), None, declared, _blocks(first, decoded))


def _decoded(container: Any, stream: Any) -> Iterator[Any]:
    """Passes over damaged packets, and the tags where files were joined, as players do."""
    import av

    try:
        for packet in container.demux(stream):
            try:
                yield from packet.decode()
            except av.InvalidDataError:
                continue
    except av.FFmpegError:
        return


def _blocks(first: Any, others: Iterator[Any]) -> Iterator[Floats]:
    """All in the first frame's rate and channels, which a stream may change on its way."""
    import av

    held, count = [], 0
    frames = chain([first], others)
    for _, alike in groupby(frames, lambda frame: (frame.rate, frame.layout.name, frame.format.name)):
        converter = av.AudioResampler("flt", first.layout, first.rate)
        for part in chain.from_iterable(map(converter.resample, chain(alike, [None]))):
            held.append(part.to_ndarray().reshape(part.samples, -1))
            if (count := count + part.samples) >= BLOCK_SECONDS * first.rate:
                yield np.concatenate(held, dtype=np.float64)
                held, count = [], 0
    if held:
        yield np.concatenate(held, dtype=np.float64)
