"""Compressed audio, written block by block."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, TypeAlias

import numpy as np

from spssx._arrays import Floats
from spssx._output import atomic_file

Write: TypeAlias = Callable[[Floats], None]


class _Format(NamedTuple):
    container: str
    codec: str
    bits_per_second: int
    options: dict[str, str]


# At their default effort, the lossy encoders would take longer than speaking does.
_FORMATS = {
    "flac": _Format("flac", "flac", 0, {}),
    "mp3": _Format("mp3", "libmp3lame", 64_000, {"compression_level": "7"}),
    "opus": _Format("ogg", "libopus", 40_000, {"compression_level": "3"}),
    "aac": _Format("adts", "aac", 64_000, {"aac_coder": "fast"}),
    "m4a": _Format("ipod", "aac", 64_000, {"aac_coder": "fast"}),
    "m4b": _Format("ipod", "aac", 64_000, {"aac_coder": "fast"}),
}
_PIECE = 1 << 14  # samples; libvorbis keeps all that it is given on the stack


def compressed_format(path: Path) -> str | None:
    """The format that a file's name asks for. None stands for WAV."""
    name = path.suffix.lower().removeprefix(".")
    return name if name in (*_FORMATS, "ogg") else None


def write_compressed(path: Path, blocks: Iterable[Floats], rate: int) -> None:
    """In the format that `compressed_format` finds in the name."""
    name = path.suffix.lower()[1:]
    with atomic_file(path) as file:
        # The libraries open it again themselves, since their callbacks would swallow errors and Ctrl-C.
        writer = _vorbis(file.name, rate) if name == "ogg" else encoder(f"file:{file.name}", name, rate)
        with writer as write:
            for samples in blocks:
                for start in range(0, len(samples), _PIECE):
                    write(samples[start : start + _PIECE])


def audio_frame(samples: Floats, rate: int) -> Any:
    import av

    frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(samples, np.float32)[None], "flt", "mono")
    frame.sample_rate = rate
    return frame


@contextmanager
def encoder(file: str | BinaryIO, name: str, rate: int) -> Iterator[Write]:
    """A rate that the format lacks becomes the next one up. The length is noted if `file` can seek."""
    import av

    form = _FORMATS[name]
    rates = av.Codec(form.codec, "w").audio_rates or [rate]
    nearest = min((each for each in rates if each >= rate), default=max(rates))
    # FFmpeg would hold back a second of Ogg, and 32 kB of anything.
    promptly = {"flush_packets": "1"} | ({"page_duration": "200000"} if form.container == "ogg" else {})
    with av.open(file, "w", form.container, container_options=promptly) as container:
        stream: Any = container.add_stream(form.codec, nearest, dict(form.options), layout="mono")
        stream.codec_context.bit_rate = min(form.bits_per_second, 4 * nearest)
        written = 0

        def write(samples: Floats) -> None:
            nonlocal written
            if len(samples):
                frame = audio_frame(samples, rate)
                frame.pts, written = written, written + len(samples)
                container.mux(stream.encode(frame))

        yield write
        container.mux(stream.encode(None))


@contextmanager
def _vorbis(file: str, rate: int) -> Iterator[Write]:
    """PyAV's wheels have no Vorbis encoder for one channel."""
    import soundfile

    try:
        with soundfile.SoundFile(file, "w", rate, 1, "VORBIS", format="OGG") as sound:
            yield sound.write
    except soundfile.LibsndfileError as error:
        raise OSError(error.error_string.rstrip(".")) from None
