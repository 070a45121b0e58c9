"""The container of a voice file of version 1: a zip of JSON, text and .npy arrays, checked by its CRCs."""

import io
import math
import re
import zipfile
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

_NPY_HEADER = re.compile(
    rb"\x93NUMPY\x01\x00..\{'descr': '([<|][biufSU]\d{1,6})', 'fortran_order': False, "
    rb"'shape': \(([\d, ]{0,200})\), \} *\n",
    re.DOTALL,
)


def members_of(data: bytes) -> dict[str, bytes]:
    """Raises ValueError if the archive is damaged."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = archive.infolist()
            if sum(entry.file_size for entry in entries) > 32 * 2**20 + 30 * len(data):
                raise ValueError("it claims to hold far more than its size allows")
            return {entry.filename: _read(archive, entry) for entry in entries}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError) as error:
        cut_short = "not a zip file" in str(error) or isinstance(error, EOFError)
        raise ValueError("it is cut short" if cut_short else str(error)) from None


def array_from(data: bytes) -> NDArray[Any]:
    """A read-only view of a .npy member. Unlike `numpy.load`, it allocates nothing on the header's word."""
    header = _NPY_HEADER.match(data)
    if header is None:
        raise ValueError("an array's header cannot be read")
    kind, shape = np.dtype(header[1].decode()), tuple(map(int, header[2].replace(b",", b" ").split()))
    if math.prod(shape) * kind.itemsize != len(data) - header.end():
        raise ValueError("an array's size does not match its shape")
    return np.frombuffer(data, kind, offset=header.end()).reshape(shape)


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{entry.filename!r} is compressed in an unknown way")
    with archive.open(entry) as member:
        return member.read(entry.file_size + 1)  # reaches the end, where the CRC is checked, and no further
