"""Writing files so that a reader sees the old one or the whole new one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from spssx._errors import InputError

_LONGEST_NAME = 255  # characters


@contextmanager
def atomic_file(path: Path, durable: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete; `durable` also outlasts a power cut."""
    target = Path(os.path.realpath(path))  # a link stays a link
    partial = target.parent / f".{os.urandom(8).hex()}.partial"
    try:
        if path.exists() and not path.is_file():  # a device or a pipe is written to, not replaced
            with path.open("wb") as file:
                yield file
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as file:
            if target.exists():
                _require_unprotected(path)
                with suppress(OSError):  # not every file system has permissions
                    partial.chmod(target.stat().st_mode & 0o777)
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(target)
    except BrokenPipeError:
        raise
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

    # Windows says of such a path only that it does not exist.
    if any(len(part) > _LONGEST_NAME for part in path.parts):
        raise _unwritable(path, "the name is too long")
    try:
        if path.exists() and path.is_dir() != folder:
            raise _unwritable(path, "it is a file, not a folder" if folder else "it is a folder")
        if path.is_file():
            _require_unprotected(path)
        if folder or not path.exists() or path.is_file():
            target = Path(os.path.realpath(path))
            start = target if folder else target.parent
            tempfile.TemporaryFile(dir=next(p for p in (start, *start.parents) if p.exists())).close()
    except OSError as error:
        raise _unwritable(path, error.strerror or str(error)) from None


def require_distinct(output: Path, *inputs: object) -> None:
    """Refuses an output that is one of the `inputs`; those that are not paths are passed over."""
    for source in inputs:
        if isinstance(source, Path) and source.is_file() and output.is_file() and source.samefile(output):
            raise InputError(f"{source} is to be read, and would be overwritten; write somewhere else.")


def file_in(folder: Path, name: str, suffix: str) -> Path:
    """The file for an utterance in an output folder, which no name can leave."""
    if not name or any(mark in name for mark in "/\\\0") or Path(name + suffix).drive:
        raise InputError(f"{name!r} cannot name a file in {folder}; use a name without slashes.")
    return folder / (name + suffix)


def _require_unprotected(path: Path) -> None:
    # Renaming over a file asks only its folder's permission.
    if not os.access(path, os.W_OK):
        raise _unwritable(path, "it is read-only")


def _unwritable(path: Path, reason: str) -> InputError:
    return InputError(f"{path}: cannot be written ({reason}); choose another place or make room.")
