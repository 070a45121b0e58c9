"""Files of corrections: a word or phrase, and how to say it, on each line."""

import os
from functools import lru_cache

from spssx._core import text as engine
from spssx._errors import InputError
from spssx._text_file import read_text


def read_lexicon(path: str | os.PathLike[str], language: str, *, own: bool = False) -> dict[str, str]:
    """Plain letters are IPA, but a respelling if the entries are for the user's `own` lexicon."""
    return engine.read_lexicon(read_text(path, language), language, str(path), own)


def lexicon_text(path: str | os.PathLike[str], language: str) -> str:
    """A file's text for the engine, which remembers the entries. It is read again only if it has changed."""
    if not os.path.isfile(path):  # a pipe has nothing to tell a change by
        return _text_of(path, language)
    status = os.stat(path)
    version = status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return _remembered_text(os.fspath(path), language, version)


@lru_cache(maxsize=4)
def _remembered_text(path: str, language: str, version: tuple[int, ...]) -> str:
    return _text_of(path, language)


def _text_of(path: str | os.PathLike[str], language: str) -> str:
    if not (text := read_text(path, language)):
        raise InputError(f"{path} holds no pronunciations.")
    return text
