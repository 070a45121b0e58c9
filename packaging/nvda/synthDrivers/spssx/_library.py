"""The reader in spssx's native library. src/cpp/apps/nvda/exports.cpp is the other side."""

from __future__ import annotations

import ctypes
import os
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_size_t, c_void_p
from functools import lru_cache
from typing import NamedTuple

_HERE = os.path.dirname(__file__)


class ReaderError(Exception):
    """One sentence for the user."""


class Voice(NamedTuple):
    name: str
    language: str  # such as "en-US", or "und"
    rate: int


class Settings(ctypes.Structure):
    _fields_ = (
        ("voice", c_char_p),
        ("speed", c_double),
        ("pitch_shift", c_double),
        ("pitch_range", c_double),
        ("gain", c_double),
        ("rate", c_int),
    )


class _Block(ctypes.Structure):
    _fields_ = (("sound", c_void_p), ("size", c_size_t), ("mark", c_char_p))


_ARGUMENTS = {
    "open": (c_char_p, c_char_p, POINTER(c_void_p)),
    "folder": (),
    "inspect": (c_char_p,),
    "voices": (c_void_p,),
    "choose": (c_void_p, c_char_p, c_char_p),
    "notices": (c_void_p,),
    "begin": (c_void_p, c_char_p, POINTER(Settings)),
    "read": (c_void_p, POINTER(_Block)),
}


def library_path() -> str:
    folder = "64" if ctypes.sizeof(c_void_p) == 8 else "32"
    return os.path.join(_HERE, folder, "spssx-nvda.dll")


@lru_cache(maxsize=None)
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL(library_path())
    for name, arguments in _ARGUMENTS.items():
        function = getattr(library, f"spssx_reader_{name}")
        function.argtypes = arguments
        function.restype = c_char_p
    library.spssx_reader_close.argtypes = (c_void_p,)
    library.spssx_reader_close.restype = None
    return library


def encode(text: str) -> bytes:
    """Text from the screen may hold half of a surrogate pair, both halves apart, or a zero."""
    whole = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    return whole.replace("\0", " ").encode()


def _call(name: str, *arguments: object) -> str:
    encoded = [encode(argument) if isinstance(argument, str) else argument for argument in arguments]
    answer = getattr(_library(), f"spssx_reader_{name}")(*encoded).decode(errors="replace")
    if answer[0] == "!":
        raise ReaderError(answer[1:])
    return answer[1:]


def _voices_in(rows: str) -> list[Voice]:
    fields = (row.split("\t") for row in rows.split("\n") if row)
    return [Voice(name, language, int(rate)) for name, language, rate in fields]


def voice_folder() -> str:
    return _call("folder")


def require_voice(path: str) -> None:
    """Raises unless the file is a voice that reads text."""
    _call("inspect", path)


class Reader:
    def __init__(self, espeak_library: str) -> None:
        self._handle = c_void_p()
        _call("open", os.path.join(_HERE, "builtin.spssx"), espeak_library, byref(self._handle))

    def close(self) -> None:
        _library().spssx_reader_close(self._handle)

    def voices(self) -> list[Voice]:
        return _voices_in(_call("voices", self._handle))

    def choose(self, name: str = "", language: str = "") -> Voice:
        """The voice that speaks when this one is asked for."""
        return _voices_in(_call("choose", self._handle, name, language))[0]

    def notices(self) -> list[str]:
        """What the listener has yet to be told."""
        return _call("notices", self._handle).splitlines()

    def begin(self, ssml: str, settings: Settings) -> None:
        _call("begin", self._handle, ssml, byref(settings))

    def read(self) -> tuple[bytes, int | None]:
        """Some sound, and the index that follows it. At the end there is neither."""
        block = _Block()
        _call("read", self._handle, byref(block))
        return ctypes.string_at(block.sound, block.size), int(block.mark) if block.mark else None
