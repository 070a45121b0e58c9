"""A user's own pronunciations: a word and its IPA on each line."""

import os
import re
import unicodedata
from collections.abc import Iterator

from spssx._errors import InputError, log
from spssx._text_file import read_lines
from spssx.voice._text._phonetics import LETTERS, VOWELS
from spssx.voice._text._pronounce import LETTERS_ONLY, spell
from spssx.voice._text._syllables import Phone, read_phonemes, segments
from spssx.voice._text._tokens import split_sentences

_MOST_CHARACTERS = 400
_SEPARATORS = "\t;,|="
_HEADER_WITHIN = 5  # rows
_HEADINGS = re.compile("(?i)words?|spelling|text"), re.compile("(?i)ipa|pronunciations?|phone(me)?s")
_TYPED = str.maketrans({"'": "ˈ", "’": "ˈ", ":": "ː", "ɡ": "g"} | dict(zip("˩˨˧˦˥", "12345", strict=True)))


def read_lexicon(path: str | os.PathLike[str], language: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    for at, word, written in _rows(path, language):
        tokens = [token.text for sentence in split_sentences([word], language, at) for token in sentence]
        if "".join(tokens) != word:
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


def _rows(path: str | os.PathLike[str], language: str) -> Iterator[tuple[str, str, str]]:
    """Where each entry stands, its word and its pronunciation. A header may say which columns those are."""
    lines = {
        number: line
        for number, line in enumerate(read_lines(path, language), 1)
        if line.strip(_SEPARATORS + ' "') and not re.match(r"\s*#|sep=.$", line)
    }
    counts = {sign: sum(sign in line.strip() for line in lines.values()) for sign in _SEPARATORS}
    separator = max(counts, key=counts.__getitem__)
    rows = {
        number: [cell.strip().strip('"') for cell in line.split(separator if counts[separator] else None)]
        for number, line in lines.items()
    }
    if not counts[separator]:
        rows = {number: [cells[0], " ".join(cells[1:])] for number, cells in rows.items()}
    header, columns = 0, None
    for number, cells in list(rows.items())[:_HEADER_WITHIN]:
        found = [[i for i, cell in enumerate(cells) if heading.fullmatch(cell)] for heading in _HEADINGS]
        if all(found) and not header:
            header, columns = number, [places[0] for places in found]
    for number, cells in rows.items():
        at = f"{path}, line {number}"
        if number < header:
            log.warning("%s stands above the header, so it is taken for a title.", at)
        elif number > header:
            pair = [cell for i in columns for cell in cells[i : i + 1]] if columns else cells
            if len(pair := list(filter(None, pair))) != 2:
                raise InputError(
                    f"{at}: expected a word and its pronunciation, not {lines[number][:60]!r}. Start a "
                    "remark with #; if there are more columns, head these two 'word' and 'pronunciation'."
                )
            yield at, key_of(pair[0]), " ".join(pair[1].strip("/[]").split())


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
