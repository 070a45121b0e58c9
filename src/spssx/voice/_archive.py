"""The container of a voice file: a zip whose bytes depend on its members alone. The zip's CRCs check them."""

import io
import math
import re
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAGIC = b"PK\x03\x04"
_NPY_HEADER = re.compile(
    rb"\x93NUMPY\x01\x00..\{'descr': '([<|][biufSU]\d{1,6})', 'fortran_order': False, "
    rb"'shape': \(([\d, ]{0,200})\), \} *\n",
    re.DOTALL,
)


def pack(members: Mapping[str, bytes]) -> bytes:
    data = _zip(members, compress=True)
    return data if _plausible(sum(map(len, members.values())), len(data)) else _zip(members, compress=False)


def unpack(data: bytes) -> dict[str, bytes]:
    """Raises ValueError if the archive is damaged."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = archive.infolist()
            if not _plausible(sum(entry.file_size for entry in entries), len(data)):
                raise ValueError("it claims to hold far more than its size allows")
            return {entry.filename: _read(archive, entry) for entry in entries}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError) as error:
        cut_short = "not a zip file" in str(error) or isinstance(error, EOFError)
        raise ValueError("it is cut short" if cut_short else str(error)) from None


def array_bytes(array: NDArray[Any]) -> bytes:
    array = np.asarray(array)
    file = io.BytesIO()
    np.lib.format.write_array(file, array.astype(array.dtype.newbyteorder("<"), order="C"), (1, 0), False)
    return file.getvalue()


def array_from(data: bytes) -> NDArray[Any]:
    """A read-only view of a .npy member. Unlike `numpy.load`, it allocates nothing on the header's word."""
    header = _NPY_HEADER.match(data)
    if header is None:
        raise ValueError("an array's header cannot be read")
    kind, shape = np.dtype(header[1].decode()), tuple(map(int, header[2].replace(b",", b" ").split()))
    if math.prod(shape) * kind.itemsize != len(data) - header.end():
        raise ValueError("an array's size does not match its shape")
    return np.frombuffer(data, kind, offset=header.end()).reshape(shape)


def _plausible(unpacked: int, packed: int) -> bool:
    return unpacked <= 32 * 2**20 + 30 * packed


def _zip(members: Mapping[str, bytes], compress: bool) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            entry = zipfile.ZipInfo(name)  # dated 1980, whenever it is written
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            # Inflating takes most of the time to load a voice, so it has to save a fifth.
            shrinks = compress and len(zlib.compress(data, 1)) < 0.8 * len(data)
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED if shrinks else zipfile.ZIP_STORED)
    return file.getvalue()


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{entry.filename!r} is compressed in an unknown way")
    with archive.open(entry) as member:
        return member.read(entry.file_size + 1)  # reaches the end, where the CRC is checked, and no further
