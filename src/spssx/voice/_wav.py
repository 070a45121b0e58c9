"""A WAV file written block by block, to a pipe too."""

from collections.abc import Iterable
from typing import BinaryIO

from spssx._arrays import Floats
from spssx.audio._reading import pcm_bytes, wav_header


def write_blocks(file: BinaryIO, blocks: Iterable[Floats], rate: int) -> None:
    """The length is filled in at the end if the file can seek; a pipe's header says that it is unknown."""
    start, length = file.tell() if file.seekable() else None, 0
    file.write(wav_header(rate, None))
    for samples in blocks:
        file.write(pcm_bytes(samples))
        file.flush()
        length += len(samples)
    if start is not None:
        end = file.tell()
        file.seek(start)
        file.write(wav_header(rate, length))
        file.seek(end)
