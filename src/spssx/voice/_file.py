"""Reading a voice file of any version."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from spssx import __version__
from spssx._errors import InputError
from spssx.voice._archive import MAGIC, pack

HTS_MAGIC, ZIP_MAGIC = b"[GLOBAL]", b"PK\x03\x04"


def read_voice(path: Path) -> bytes:
    """As the engine opens it: an .htsvoice, or a .spssx file of the present version."""
    try:
        with path.open("rb") as file:
            start = file.read(len(MAGIC))
            if not start.startswith((MAGIC[:6], HTS_MAGIC, ZIP_MAGIC)):
                raise InputError(f"{path} is not a voice; give a .spssx or .htsvoice file.")
            data = start + file.read()
    except OSError as error:
        raise InputError(f"{path}: the voice cannot be read ({error.strerror}); check the path.") from None
    return _upgraded(data, str(path)) if start.startswith(ZIP_MAGIC) else data


@contextmanager
def refusing_damage(where: str) -> Iterator[None]:
    try:
        yield
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
        zlib.error,
    ) as error:
        reason = (
            f"{error} is missing"
            if isinstance(error, KeyError)
            else str(error).partition("\n")[0].rstrip(".")
        )
        raise InputError(f"{where} is damaged ({reason}); get another copy.") from None


def _upgraded(data: bytes, where: str) -> bytes:
    from spssx.voice._version1 import TooNew, upgraded

    try:
        with refusing_damage(where), np.errstate(all="ignore"):  # the engine refuses absurd numbers
            return pack(upgraded(data))
    except TooNew as unknown:
        raise InputError(f"{where} needs a newer spssx than {__version__} ({unknown}); upgrade it.") from None
