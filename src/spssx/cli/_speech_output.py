"""Where `say` writes."""

import os
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import UnsupportedOperation
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from spssx._errors import InputError, log
from spssx._output import atomic_file, file_in, require_writable

if TYPE_CHECKING:
    from spssx._arrays import Floats
    from spssx.voice._speech import Speech

STANDARD = Path("-")
AUDIOBOOK_SUFFIX = ".m4b"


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
        raise InputError(f"{given}: it is a folder, which takes the chapters of a --file; name a .wav file.")
    output = Path(given)
    if not _is_for_sound(output):
        raise InputError(
            f"{output}: '{output.suffix}' is no format of sound that can be written; "
            "end the name in .wav, .flac, .ogg, .opus, .mp3, .aac or .m4a, or in .m4b for a book."
        )
    require_writable(output)
    return output


def _is_for_sound(output: Path) -> bool:
    """A name with no suffix gets WAV, and so does a device or a pipe of any name."""
    from spssx._encoding import compressed_format

    is_device = output.exists() and not output.is_file()
    return output.suffix.lower() in ("", ".wav", ".wave") or bool(compressed_format(output)) or is_device


def write_speech(
    speech: Iterable["Speech"], output: Path | None, name: str, label_folder: Path | None
) -> None:
    """Block by block, so that speech of any length takes the same memory. No `output` keeps no sound."""
    blocks = iter(speech)
    first = next(blocks)  # so that text with nothing to say writes nothing
    if label_folder is None:
        return _write_sound((block.samples for block in chain([first], blocks)), first.rate, output)
    with atomic_file(file_in(label_folder, name, ".lab")) as labels:
        _write_sound(_noting_labels(chain([first], blocks), labels), first.rate, output)


def _noting_labels(blocks: Iterable["Speech"], labels: BinaryIO) -> Iterator["Floats"]:
    from spssx.voice._speech import format_phones

    for block in blocks:
        labels.write(format_phones(block.phones).encode())
        yield block.samples


def _write_sound(blocks: Iterable["Floats"], rate: int, output: Path | None) -> None:
    from spssx._encoding import compressed_format, write_compressed

    if output is None:
        deque(blocks, maxlen=0)
    elif compressed_format(output):
        write_compressed(output, blocks, rate)
    else:
        _write_wav(blocks, rate, output)


def _write_wav(blocks: Iterable["Floats"], rate: int, output: Path) -> None:
    """The length is filled in at the end if the file can seek; a pipe's header says that it is unknown."""
    from spssx.voice._wav import pcm_bytes, wav_header

    with _stdout() if output == STANDARD else atomic_file(output) as file:
        file.write(header := wav_header(rate, None))
        file.flush()  # a file that is appended to knows its place only once it has been written
        start, length = file.tell() - len(header) if file.seekable() else -1, 0
        for samples in blocks:
            file.write(pcm_bytes(samples))
            file.flush()
            length += len(samples)
        if start >= 0:
            with _not_appending(file):
                file.seek(start)
                file.write(wav_header(rate, length))
                file.seek(0, os.SEEK_END)


@contextmanager
def _not_appending(file: BinaryIO) -> Iterator[None]:
    """After a shell's `>>`, every write lands at the end of the file, wherever it was aimed."""
    with ExitStack() as undo:
        with suppress(ImportError, UnsupportedOperation):  # Windows; a file in memory
            from fcntl import F_GETFL, F_SETFL, fcntl

            if (flags := fcntl(file, F_GETFL)) & os.O_APPEND:
                fcntl(file, F_SETFL, flags & ~os.O_APPEND)
                undo.callback(fcntl, file, F_SETFL, flags)
        yield


@contextmanager
def _stdout() -> Iterator[BinaryIO]:
    try:
        yield sys.stdout.buffer
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or flushing at exit would fail again
        if not isinstance(error, BrokenPipeError):  # a listener may stop when they like
            raise InputError(f"the speech cannot be written to stdout ({error.strerror}).") from None
