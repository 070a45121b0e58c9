"""Cuts text into written words, each with the punctuation that follows it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from spssx._errors import InputError
from spssx.voice._text._phonetics import classes_of

MAX_WORD_LENGTH = 1000
_PIECE_LENGTH = 48  # longer words are read in pieces: espeak-ng drops what its buffers cannot hold
_SENTENCE_WORDS, _SENTENCE_LENGTH = 80, 600  # longer sentences are spoken in parts

MARKS = ("none", "dash", "bracket", "comma", "colon", "period", "exclaim", "question")  # weakest first
SENTENCE_ENDS = MARKS[-3:]

_HAN = "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
_BREAKS = r"!?;()\[\]{}—–―…，。、！？；：（）「」『』《》【】،؛؟।॥።፣။၊"
# A Chinese character, a mark that always breaks, or a run in which commas and dashes stand only as in 1,000.
_TOKEN = re.compile(
    rf"[{_HAN}]|-{{2,}}|\.{{2,}}"
    rf"|(?:[^\s\0-\x1f\u200b{_HAN}{_BREAKS},.-]|(?<=\d)[,–](?=\d)|-(?!-)|\.(?!\.))++|[{_BREAKS},]"
)
_SPOKEN_SIGNS = "%‰&#@/\\§"
_MARK_NAMES = {
    "question": "QUESTION|INTERROBANG",
    "exclaim": "EXCLAMATION",
    "period": "FULL STOP|DANDA|SIGN SECTION|SIGN KHAN",
    "colon": "COLON|ANO TELEIA",
    "comma": "COMMA$|LITTLE SECTION",
    "bracket": "PARENTHESIS|(SQUARE|CURLY) BRACKET",
    "dash": "DASH|HYPHEN|ELLIPSIS|HORIZONTAL BAR|BULLET",
}
_ABBREVIATIONS = frozenset({"prof", "rev", "gen", "capt", "col", "messrs", "mme", "mlle", "sra", "ул", "им"})
_DOTTED_ORDINALS = frozenset({"cs", "da", "de", "et", "fi", "hr", "hu", "is", "lv", "nb", "sk", "sl", "tr"})


class Token(NamedTuple):
    text: str
    start: int
    end: int
    mark: str = "none"


def split_sentences(lines: Iterable[str], language: str, where: str) -> Iterator[list[Token]]:
    """Holds one sentence at a time. A line break is a space, and an empty line ends a sentence."""
    held: list[Token] = []
    offset = 0
    for line in lines:
        if held and not line.strip():
            held[-1] = _marked(held[-1], "period")
        reached = 0
        for found in _TOKEN.finditer(line):
            if len(found[0]) > MAX_WORD_LENGTH and any(map(_is_spoken, set(found[0]))):
                raise InputError(
                    f"{where} has a word of {len(found[0]):,} characters ('{found[0][:12]}...'); "
                    f"the limit is {MAX_WORD_LENGTH:,}."
                )
            before, tokens = _read_token(found[0], offset + found.start(), language)
            if held:
                paragraph = line.count("\n", reached, found.start()) > 1
                held[-1] = _marked(held[-1], "period" if paragraph else "none", before)
            reached = found.end()
            for token in tokens:
                while cut := _cut(held):
                    last = held[cut - 1]
                    yield [*held[: cut - 1], _marked(last, "comma") if last.mark == "none" else last]
                    held = held[cut:]
                held.append(token)
        if held and held[-1].mark in SENTENCE_ENDS:
            yield held
            held = []
        offset += len(line) + (not line.endswith("\n"))
    if held:
        yield [*held[:-1], _marked(held[-1], "period")]


def _cut(held: list[Token]) -> int:
    """How many of the words to let go of, now that another follows."""
    if held and held[-1].mark in SENTENCE_ENDS:
        return len(held)
    if len(held) < _SENTENCE_WORDS and sum(len(token.text) for token in held) < _SENTENCE_LENGTH:
        return 0
    return next((i + 1 for i in reversed(range(len(held))) if held[i].mark != "none"), len(held))


def _marked(token: Token, *marks: str) -> Token:
    return token._replace(mark=max(token.mark, *marks, key=MARKS.index))


def _read_token(text: str, offset: int, language: str) -> tuple[str, list[Token]]:
    """The mark that stands before a run of characters, and the words in it."""
    start = next((i for i, sign in enumerate(text) if _is_spoken(sign)), None)
    if start is None:
        return _mark_of(text, language), []
    end = len(text) - next(i for i, sign in enumerate(reversed(text)) if _is_spoken(sign))
    if start and text[start - 1] in "-." and text[start].isdigit():
        start -= 1
    if text[end : end + 1] == "." and _takes_a_dot(text[start:end], language):
        end += 1
    cuts = [(i, min(i + _PIECE_LENGTH, end)) for i in range(start, end, _PIECE_LENGTH)]
    tokens = [Token(text[i:j], offset + i, offset + j) for i, j in cuts]
    tokens[-1] = _marked(tokens[-1], _mark_of(text[end:].lstrip("-"), language))
    return _mark_of(text[:start], language), tokens


def _takes_a_dot(word: str, language: str) -> bool:
    """Whether a dot after this word belongs to it: an initial, an abbreviation, or an ordinal."""
    if word.isdigit():
        return len(word) < 3 and language.partition("-")[0] in _DOTTED_ORDINALS
    if word.lower() in _ABBREVIATIONS or re.fullmatch(r"([^\W\d]{1,2}\.)+[^\W\d]", word):
        return True
    if len(word) == 1 and word.isupper():
        return word not in "IЯ"
    vowelless = not any("vowel" in classes_of(letter) for letter in word.lower())
    return len(word) <= 3 and word.isalpha() and word.lower() != word.upper() != word and vowelless


def _is_spoken(sign: str) -> bool:
    kind = unicodedata.category(sign)
    return sign in _SPOKEN_SIGNS or (kind[0] in "LMNS" and sign not in "`´^|<>\ufffd")


def _mark_of(signs: str, language: str) -> str:
    signs = re.sub(r"\.{2,}", "…", signs)
    if language in ("el", "grc"):
        signs = signs.replace(";", "?")
    return max(map(_mark_of_sign, set(signs)), key=MARKS.index, default="none")


@lru_cache(maxsize=1024)
def _mark_of_sign(sign: str) -> str:
    name = unicodedata.name(sign, "")
    found = (mark for mark, pattern in _MARK_NAMES.items() if re.search(pattern, name))
    return "none" if "INVERTED" in name else next(found, "none")
