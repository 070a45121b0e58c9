"""Where `say` writes."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from spssx._errors import InputError, log
from spssx._output import atomic_file, file_in, require_writable

if TYPE_CHECKING:
    from spssx._arrays import Floats
    from spssx.voice._speech import Speech

STANDARD = Path("-")


def names_folder(given: str | None) -> bool:
    return given is not None and (given.endswith(("/", os.sep)) or os.path.isdir(given))


def single_output(given: str | None) -> Path:
    if given is None and sys.stdout.isatty():
        names = ("speech.wav" if n == 1 else f"speech-{n}.wav" for n in count(1))
        given = next(name for name in names if not os.path.lexists(name))
        log.info(f"Writing {given}; -o chooses another file.")
    if given is None or given == "-":
        return STANDARD
    if names_folder(given):
        raise InputError(f"{given}: it is a folder, and text is spoken into one file; name a .wav file.")
    output = Path(given)
    if output.suffix.lower() in (".mp3", ".ogg", ".opus", ".flac", ".m4a", ".spssx", ".htsvoice"):
        raise InputError(f"{output}: speech is written as WAV; end the name in .wav.")
    require_writable(output)
    return output


def write_speech(speech: Iterable["Speech"], output: Path, name: str, label_folder: Path | None) -> None:
    """Block by block, so that speech of any length takes the same memory."""
    blocks = iter(speech)
    first = next(blocks)  # so that text with nothing to say writes nothing
    if label_folder is None:
        return _write_wav((block.samples for block in chain([first], blocks)), first.rate, output)
    with atomic_file(file_in(label_folder, name, ".lab")) as labels:
        _write_wav(_noting_labels(chain([first], blocks), labels), first.rate, output)


def _noting_labels(blocks: Iterable["Speech"], labels: BinaryIO) -> Iterator["Floats"]:
    from spssx.voice._speech import format_phones

    for block in blocks:
        labels.write(format_phones(block.phones).encode())
        yield block.samples


def _write_wav(blocks: Iterable["Floats"], rate: int, output: Path) -> None:
    """The length is filled in at the end if the file can seek; a pipe's header says that it is unknown."""
    from spssx.voice._wav import pcm_bytes, wav_header

    with _stdout() if output == STANDARD else atomic_file(output) as file:
        start, length = file.tell() if file.seekable() else None, 0
        file.write(wav_header(rate, None))
        for samples in blocks:
            file.write(pcm_bytes(samples))
            file.flush()
            length += len(samples)
        if start is not None:
            file.seek(start)
            file.write(wav_header(rate, length))
            file.seek(0, os.SEEK_END)


@contextmanager
def _stdout() -> Iterator[BinaryIO]:
    try:
        yield sys.stdout.buffer
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or flushing at exit would fail again
        if not isinstance(error, BrokenPipeError):  # a listener may stop when they like
            raise InputError(f"the speech cannot be written to stdout ({error.strerror}).") from None
