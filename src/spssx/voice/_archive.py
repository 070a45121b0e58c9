"""The container of a voice file, as docs/voice-file.md lays it out. The engine is its only reader."""

import struct
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from spssx._core.models import Archive

# Arrays, numbers, flags, texts and lists of texts by name, and more of the same. None is left out.
Stored: TypeAlias = dict[str, Any]

MAGIC, VERSION = b"\x89SPSSX\r\n", 2
_TYPES = [np.dtype(f"<{code}") for code in ("b1", "u1", "i1", "u2", "i2", "u4", "i4", "i8", "f2", "f4", "f8")]
_TEXT, _TEXTS = len(_TYPES), len(_TYPES) + 1
_WORDS_AT_ONCE = 1 << 16
_HEADER, _ROW = struct.Struct("<8sIIQ"), struct.Struct("<QIHBB4I")


def pack(stored: Mapping[str, Any]) -> bytes:
    """A group named "shared" has a `name`. However many hold it, it is written once, under parts/NAME/."""
    shared: Stored = {}
    linked = _with_links(stored, shared) | {"parts": shared}
    entries = sorted(_entries(linked, ""), key=lambda entry: entry[0])
    name_at = _HEADER.size + len(entries) * _ROW.size
    rows = []
    pieces: list[bytes | memoryview] = [b"".join(name for name, *_ in entries)]
    size = name_at + len(pieces[0])
    for name, kind, shape, data in entries:
        pieces += [bytes(-size % 8), data]
        size += -size % 8
        rows.append(_ROW.pack(size, name_at, len(name), kind, len(shape), *shape, *[0] * (4 - len(shape))))
        size, name_at = size + len(data), name_at + len(name)
    header = _HEADER.pack(MAGIC, VERSION, len(entries), size + -size % 8 + 16)
    body = b"".join([header, *rows, *pieces, bytes(-size % 8)])
    return body + _checksum(body)


def _with_links(group: Mapping[str, Any], shared: Stored) -> Stored:
    """Each shared part moves to `shared`, and leaves its name behind."""
    linked = {}
    for name, value in group.items():
        if name == "shared" and isinstance(value, Mapping):
            shared[value["name"]] = value
            linked[name] = value["name"]
        else:
            linked[name] = _with_links(value, shared) if isinstance(value, Mapping) else value
    return linked


def _follow_links(group: Stored, shared: Any) -> None:
    for name, value in group.items():
        if name == "shared" and isinstance(value, str):
            if not isinstance(shared, dict) or not isinstance(shared.get(value), dict):
                raise ValueError("a shared part is missing")
            group[name] = shared[value] | {"name": value}
        elif isinstance(value, dict):
            _follow_links(value, shared)


def _checksum(body: bytes) -> bytes:
    """The sum of the words, and the sum of their running sums."""
    words, total, running = np.frombuffer(body, "<u8"), 0, 0
    for first in range(0, len(words), _WORDS_AT_ONCE):
        sums = words[first : first + _WORDS_AT_ONCE].cumsum()
        running += int(sums.sum()) + total * len(sums)
        total += int(sums[-1])
    return struct.pack("<QQ", total % 2**64, running % 2**64)


def archive_of(stored: Mapping[str, Any]) -> Archive:
    return Archive(pack(stored))


def unpack(archive: Archive) -> Stored:
    """The arrays are read-only views of the archive. Raises ValueError if one name is inside another."""
    stored: Stored = {}
    for path, kind, shape, data in archive.entries():
        *groups, name = path.split("/")
        inner = stored
        for group in groups:
            if not isinstance(inner := inner.setdefault(group, {}), dict):
                raise ValueError(f"{group!r} is both an entry and a group")
        data.flags.writeable = False
        if kind < _TEXT:
            inner[name] = data.view(_TYPES[kind]).reshape(shape) if shape else data.view(_TYPES[kind]).item()
        else:
            text = data.tobytes().decode(errors="replace")
            inner[name] = text if kind == _TEXT else text.split("\0")[:-1]
    if "parts" in stored:
        _follow_links(stored, stored.pop("parts"))
    return stored


def _entries(
    stored: Mapping[str, Any], prefix: str
) -> Iterator[tuple[bytes, int, tuple[int, ...], bytes | memoryview]]:
    for name, value in stored.items():
        if isinstance(value, Mapping):
            yield from _entries(value, f"{prefix}{name}/")
        elif isinstance(value, str | list | tuple):
            one = isinstance(value, str)
            joined = "".join(text + "\0" for text in value) if not isinstance(value, str) else value
            data = joined.encode(errors="replace")
            yield (prefix + name).encode(), _TEXT if one else _TEXTS, (len(data),), data
        elif value is not None:
            array = np.asarray(value)
            kind = _TYPES.index(array.dtype.newbyteorder("<"))
            octets = np.ascontiguousarray(array, _TYPES[kind]).reshape(-1).view(np.uint8)
            yield (prefix + name).encode(), kind, array.shape, octets.data
