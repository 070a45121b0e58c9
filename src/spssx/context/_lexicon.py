"""A user's own pronunciations: a word and its IPA on each line."""

import os
import re
import unicodedata

from spssx._errors import InputError
from spssx.context._phonetics import LETTERS, VOWELS
from spssx.context._pronounce import LETTERS_ONLY, spell
from spssx.context._syllables import Phone, read_phonemes, segments
from spssx.context._text_file import read_lines
from spssx.context._tokens import split_sentences

_MOST_CHARACTERS = 400
_ENTRY = re.compile(r'("[^"]+"|[^\s,;=|]+)[\s,;=|]+(.*)')
_HEADINGS = re.compile(r"(?i)ipa|pronunciations?|phone(me)?s|transcription")
_TYPED = str.maketrans({"'": "ˈ", "’": "ˈ", ":": "ː", "ɡ": "g"} | dict(zip("˩˨˧˦˥", "12345", strict=True)))


def read_lexicon(path: str | os.PathLike[str], language: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    for number, line in enumerate(read_lines(path, language), 1):
        line = line.strip().strip(",;|").strip()
        if not line or re.match(r"#|sep=.?$", line):
            continue
        at = f"{path}, line {number}"
        if not (found := _ENTRY.fullmatch(line)):
            raise InputError(f"{at}: expected a word and then its pronunciation, not {line[:60]!r}.")
        word, written = key_of(found[1].strip('"')), " ".join(found[2].strip('"/[] ').split())
        if not entries and _HEADINGS.fullmatch(written):
            continue
        tokens = [token for sentence in split_sentences([word], language, at) for token in sentence]
        if [token.text for token in tokens] != [word]:
            raise InputError(f"{at}: {word[:60]!r} is not read as one word; give each word its own line.")
        try:
            phones_of(written, language)
        except ValueError as error:
            raise InputError(f"{at}: {error}.") from None
        if entries.setdefault(word, written) != written:
            raise InputError(f"{at}: '{word}' already has the pronunciation '{entries[word]}'; keep one.")
    if not entries:
        raise InputError(f"{path} holds no pronunciations.")
    return entries


def key_of(word: str) -> str:
    return unicodedata.normalize("NFC", word).replace("’", "'")


def phones_of(written: str, language: str) -> list[Phone]:
    """Raises ValueError if `written` is no pronunciation."""
    if len(written) > _MOST_CHARACTERS:
        raise ValueError(f"the pronunciation is longer than {_MOST_CHARACTERS} characters")
    phones = spell(written) if language == LETTERS_ONLY else _read_ipa(written)
    if not phones:
        raise ValueError("the pronunciation has no phones")
    return phones


def _read_ipa(written: str) -> list[Phone]:
    ipa = unicodedata.normalize("NFD", written.translate(_TYPED)).replace("c\u0327", "ç")
    for sign in ipa:
        is_mark = not sign.isascii() and unicodedata.category(sign) in ("Lm", "Mn", "Sk")
        if not (sign in LETTERS or is_mark or sign in " .0123456789ʦʣʧʤ"):
            raise ValueError(f"{sign!r} in {written[:60]!r} is not IPA; write the word as in 'təˈmɑːtoʊ'")
    pieces = re.findall(r"[ˈˌ]|\d+|[^ˈˌ\d. ]+", ipa)
    if " " not in ipa:
        pieces = [part for piece in pieces for part in ([piece] if piece.isdigit() else _phonemes(piece))]
    return read_phonemes(pieces, [piece[:3] if piece.isdigit() else "" for piece in pieces])


def _phonemes(ipa: str) -> list[str]:
    """Unspaced IPA: ties, tʃ, dʒ and vowels that glide to ɪ or ʊ are one phoneme."""
    found: list[str] = []
    for segment in segments(ipa):
        last = found[-1] if found else " "
        glides = last in VOWELS and (segment in "ɪʊ" or "\u032f" in segment)
        if last[-1] in "\u0361\u035c" or last + segment[0] in ("tʃ", "dʒ") or glides:
            found[-1] += segment
        else:
            found.append(segment)
    return found
