"""A user's own pronunciations: a word and its IPA on each line."""

import os

from spssx._core import text as engine
from spssx._text_file import read_text


def read_lexicon(path: str | os.PathLike[str], language: str) -> dict[str, str]:
    return engine.read_lexicon(read_text(path, language), language, str(path))


def lexicon_text(path: str | os.PathLike[str], language: str) -> str:
    """A file's entries, checked, in a form that the engine reads with no further error or warning."""
    rows = [("word", "pronunciation"), *read_lexicon(path, language).items()]
    return "".join(f'"{word}"\t{written}\n' for word, written in rows)
