"""Changes the user's own lexicons, which the engine follows whenever it speaks."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from spssx._core import text as engine
from spssx._errors import InputError
from spssx._output import atomic_file, require_writable
from spssx._text_file import read_text

_ABANDONED_SECONDS = 30  # no change takes this long, so such a lock is that of a command that was killed


def languages_with_lexicons() -> list[str]:
    files = Path(os.fsdecode(engine.user_lexicon_folder())).glob("*.txt")
    return sorted(file.stem for file in files if file.stem.isascii() and file == UserLexicon(file.stem).path)


def shown_saying(saying: str) -> str:
    """As it would be typed."""
    return saying.removeprefix(engine.RESPELT) if saying.startswith(engine.RESPELT) else f"/{saying}/"


class UserLexicon:
    """That of one language, in all its accents. Its entries are as `read_lexicon` gives them."""

    def __init__(self, language: str) -> None:
        self._language = language
        self.path = Path(os.fsdecode(engine.user_lexicon_file(language)))

    def read(self) -> dict[str, str]:
        return self._read()[0]

    @contextmanager
    def changing(self) -> Iterator[dict[str, str]]:
        """Gives the entries, and writes them back. Remarks in the file are kept."""
        require_writable(self.path)
        with _locked(self.path):
            entries, remarks = self._read()
            yield entries
            with atomic_file(self.path, durable=True) as file:
                lines = [*remarks, *(_line_of(*entry) for entry in sorted(entries.items()))]
                file.write("".join(f"{line}\n" for line in lines).encode())

    def _read(self) -> tuple[dict[str, str], list[str]]:
        text = read_text(self.path, self._language) if self.path.exists() else ""
        lines = [line for line in text.split("\n") if line.strip()]
        remarks = [line for line in lines if line.lstrip().startswith("#")]
        if len(remarks) == len(lines):
            return {}, remarks
        return engine.read_lexicon(text, self._language, str(self.path), True), remarks


def _line_of(word: str, saying: str) -> str:
    quoted = f'"{word}"' if word.startswith("#") else word  # or it would be a remark
    return f"{quoted}\t{saying if saying.startswith(engine.RESPELT) else f'/{saying}/'}"


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Two commands at once would otherwise lose one's change."""
    lock = path.with_name(f".{path.name}.lock")
    path.parent.mkdir(parents=True, exist_ok=True)
    for _ in range(_ABANDONED_SECONDS * 40):
        with suppress(FileExistsError):
            lock.mkdir()
            break
        with suppress(FileNotFoundError):
            if time.time() - lock.stat().st_mtime > _ABANDONED_SECONDS:
                lock.rmdir()
        time.sleep(0.05)
    else:
        raise InputError(f"{path} is being changed by another command; try again, or remove {lock}.")
    try:
        yield
    finally:
        with suppress(FileNotFoundError):
            lock.rmdir()
