"""Which column of a table holds what is said."""

import re
from dataclasses import dataclass

from spssx._errors import InputError
from spssx.corpus._names import NAME_HEADING
from spssx.corpus._rows import Row

_PLAIN_HEADING = "^(text|sentence|transcript(ion)?|prompt)s?$"
# Best first: normalised text has its numbers as the speaker said them.
_TEXT_HEADINGS = ("normali[sz]ed", _PLAIN_HEADING, "text|transcript|sentence|prompt")


@dataclass(frozen=True)
class TextColumn:
    index: int
    separator: str
    width: int | None = None  # cells beyond this many were cut from the text at unquoted separators
    fallback: int | None = None  # for rows whose normalised text is empty

    def text(self, row: Row) -> str:
        extra = max(len(row.cells) - self.width, 0) if self.width else 0
        text = self.separator.join(row.cells[self.index : self.index + 1 + extra]).strip()
        return text or ("" if self.fallback is None else row.cell(self.fallback))


def is_header(row: Row, name_column: int) -> bool:
    names = row.cell(name_column) and NAME_HEADING.fullmatch(row.cell(name_column))
    texts = any(re.search(_PLAIN_HEADING, cell.strip(), re.IGNORECASE) for cell in row.cells)
    return len(row.cells) > 1 and bool(names or texts)


def find_text_column(
    source: str, rows: list[Row], header: Row | None, separator: str, name_column: int
) -> TextColumn | None:
    """None if no column holds words. Raises if several could be meant."""
    width = len(header.cells) if header else None
    values = {c: _values(rows, c) for c in range(width or max(len(row.cells) for row in rows))}
    worded = [
        c for c, cells in values.items() if c != name_column and _mostly([_has_letter(v) for v in cells])
    ]
    for pattern in _TEXT_HEADINGS if header else ():
        if headed := [c for c in worded if header and re.search(pattern, header.cell(c), re.IGNORECASE)]:
            return TextColumn(headed[0], separator, width)
    if not worded:
        return None
    # A speaker or a language repeats; sentences do not.
    varied = [c for c in worded if len(set(values[c])) > max(len(values[c]) / 2, 1)] or worded
    if not header and separator in ",;" and varied[0] > name_column and _cut_sentences(rows, varied[0]):
        return TextColumn(varied[0], separator, varied[0] + 1)
    sentences = [c for c in varied if any(" " in cell for cell in values[c])] or varied
    if len(sentences) == 1:
        return TextColumn(sentences[0], separator, width)
    first, last = sentences[-2:]
    if separator == "|" or _mostly([_is_respelt(row.cell(first), row.cell(last)) for row in rows]):
        return TextColumn(last, separator, width, fallback=first)
    raise InputError(
        f"{source}: columns {first + 1} and {last + 1} could both be what is said; "
        "add a header row that calls the right one 'text'."
    )


def several_speakers(rows: list[Row], separator: str, name_column: int, text: TextColumn) -> bool:
    """Piper's rows are name|speaker|text."""
    if separator != "|" or text.index != name_column + 2:
        return False
    return 1 < len(set(_values(rows, name_column + 1))) <= len(rows) / 2


def _values(rows: list[Row], column: int) -> list[str]:
    return [cell for row in rows if (cell := row.cell(column))]


def _has_letter(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _mostly(facts: list[bool]) -> bool:
    return 2 * sum(facts) > len(facts)


def _is_respelt(text: str, other: str) -> bool:
    """LJSpeech's last column is the one before it, with numbers and abbreviations written out."""
    return text == other or _mostly([word in other.split() for word in text.split()])


def _cut_sentences(rows: list[Row], column: int) -> bool:
    """Prose has a space after its commas, and not the same number of them in every sentence."""
    tails = [row.cells[column:] for row in rows if len(row.cells) > column]
    if len({len(tail) for tail in tails}) == 1:
        return all(not tail[0].startswith(" ") and tail[-1].startswith(" ") for tail in tails)
    return any(len(tail) == 1 or tail[1].startswith(" ") for tail in tails)
