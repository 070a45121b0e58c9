"""Writing files so that a reader sees the old one or the whole new one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from spssx._errors import InputError


@contextmanager
def atomic_file(path: Path, durable: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete; `durable` also outlasts a power cut."""
    partial = path.with_name(f".{os.urandom(8).hex()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and not path.is_file():  # a device or a pipe is written to, not replaced
            with path.open("wb") as file:
                yield file
            return
        with partial.open("xb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise _unwritable(path, error.strerror or str(error)) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    with atomic_file(path) as file:
        file.write(text.encode())


def require_writable(path: Path, folder: bool = False) -> None:
    """Raises now, before any long work, if `path` could not be written."""
    import tempfile

    try:
        if path.exists() and path.is_dir() != folder:
            raise _unwritable(path, "it is a file, not a folder" if folder else "it is a folder")
        if folder or not path.exists() or path.is_file():
            start = path.absolute() if folder else path.absolute().parent
            tempfile.TemporaryFile(dir=next(p for p in (start, *start.parents) if p.exists())).close()
    except OSError as error:
        raise _unwritable(path, error.strerror or str(error)) from None


def file_in(folder: Path, name: str, suffix: str) -> Path:
    """The file for an utterance in an output folder, which no name can leave."""
    if not name or any(mark in name for mark in "/\\\0") or Path(name + suffix).drive:
        raise InputError(f"{name!r} cannot name a file in {folder}; use a name without slashes.")
    return folder / (name + suffix)


def _unwritable(path: Path, reason: str) -> InputError:
    return InputError(f"{path}: cannot be written ({reason}); choose another place or make room.")
