"""Tables of name and text: CSV, TSV, LJSpeech's and Piper's metadata.csv, and Festvox's txt.done.data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spssx._errors import InputError
from spssx.context._text_file import read_lines
from spssx.corpus._names import NAME_HEADING, NameIndex, bare_name, is_remark
from spssx.corpus._rows import Row, find_name_column, split_rows

# Best first: LJSpeech's normalised text has its numbers as the speaker said them.
_TEXT_HEADINGS = (
    "normali[sz]ed",
    "^(text|sentence|transcript(ion)?|prompt)s?$",
    "text|transcript|sentence|prompt",
)
_FESTVOX = re.compile(r'\s*\(\s*("[^"]+"|[^"]+?)\s*"(.*)"\s*\)\s*')
_FESTVOX_STRESS = re.compile(r"\+(?=[аеёиоуыэюя])", re.IGNORECASE)


@dataclass
class Transcripts:
    """One source of text. Its warnings wait until it is known to be used."""

    source: str
    texts: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # why a name has no usable text
    warnings: list[str] = field(default_factory=list)
    _places: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, text: str, place: str) -> None:
        text, earlier = " ".join(text.split()), self._places.setdefault(name, place)
        if earlier == place:
            self.texts[name] = text
            if not text:
                self.faults[name] = f"{place}: its transcript is empty; write what is said."
        elif text == self.texts[name]:
            self.warnings.append(f"{place}: {name} is doubled, with the same text; it is used once.")
        else:
            self.faults[name] = f"it has two different transcripts ({earlier} and {place}); keep one."


def read_table(path: Path, names: NameIndex, language: str | None) -> Transcripts:
    """Empty if the file is no table of these recordings' text."""
    lines, table = read_lines(path, language), Transcripts(str(path))
    if 2 * sum(bool(_FESTVOX.fullmatch(line)) for line in lines) > sum(line.strip() != "" for line in lines):
        _add_festvox(table, lines, names)
    elif layout := find_name_column(lines, names):
        _add_rows(table, list(split_rows(lines, *layout, names)), *layout, names)
    return table


def _add_festvox(table: Transcripts, lines: Sequence[str], names: NameIndex) -> None:
    for number, line in enumerate(lines, 1):
        place = f"{table.source}, line {number}"
        if entry := _FESTVOX.fullmatch(line):
            name, text = entry[1].strip('"'), re.sub(r'\\(["\\])', r"\1", entry[2])
            # Festival's Russian marks stress with a plus, which would otherwise be read aloud.
            table.add(names.find(name) or bare_name(name), _FESTVOX_STRESS.sub("", text), place)
        elif line.strip() and not is_remark(line) and not line.lstrip().startswith(";"):
            table.warnings.append(f'{place} is not used: it is not of the form ( name "text" ).')


def _add_rows(table: Transcripts, rows: list[Row], separator: str, column: int, names: NameIndex) -> None:
    first = next((i for i, row in enumerate(rows) if names.find(row.cell(column))), len(rows))
    header = next((row for row in rows[:first] if _is_header(row, column)), None)
    named = [row for row in rows if names.find(row.cell(column))]
    text_column, runs_on = _text_column(table, named, header, separator, column)
    if text_column is None:
        return
    for index, row in enumerate(rows):
        written, place = row.cell(column), f"{table.source}, line {row.line}"
        name = names.find(written)
        if not name and (is_remark(row.cells[0]) or (header and row.line <= header.line)):
            continue
        if name or (written and row.cell(text_column) and (index > first or re.search(r"\d", written))):
            text = separator.join(row.cells[text_column:]) if runs_on else row.cell(text_column)
            if not text and separator == "|" and text_column - 1 > column:
                text = row.cell(text_column - 1) * (" " in row.cell(text_column - 1))
            table.add(name or bare_name(written), text, place)
        elif not row.cells[0].startswith("sep="):
            table.warnings.append(f"{place} is not used: it names no recording.")


def _is_header(row: Row, column: int) -> bool:
    return len(row.cells) > 1 and bool(
        (row.cell(column) and NAME_HEADING.fullmatch(row.cell(column)))
        or any(re.search(_TEXT_HEADINGS[1], cell.strip(), re.IGNORECASE) for cell in row.cells)
    )


def _text_column(
    table: Transcripts, rows: list[Row], header: Row | None, separator: str, column: int
) -> tuple[int | None, bool]:
    """The column, and whether the cells after it are more of its text, cut at unquoted separators."""
    width = max((len(row.cells) for row in rows), default=0)
    values = {c: [row.cell(c) for row in rows if row.cell(c)] for c in range(width) if c != column}
    worded = [
        c for c, cells in values.items() if 2 * sum(any(map(str.isalpha, v)) for v in cells) > len(cells)
    ]
    if header:
        for pattern in _TEXT_HEADINGS:
            for c in values:
                if values[c] and re.search(pattern, header.cell(c), re.IGNORECASE) and c in worded:
                    return c, c == len(header.cells) - 1
        worded = [c for c in worded if c < len(header.cells)]
    if not worded:
        return None, False
    # A speaker or a language repeats; sentences do not.
    varied = [
        c for c in worded if 2 * len(set(values[c])) > len(values[c]) and len(set(values[c])) > 1
    ] or worded
    if separator == "|":
        if varied[-1] == column + 2 and 1 < len(set(values[column + 1])) <= len(rows) / 2:
            table.warnings.append(
                f"{table.source} names several speakers; choose one's recordings with --ids."
            )
        return varied[-1], False
    if header and len(varied) == 1:
        return varied[0], varied[0] == len(header.cells) - 1
    if not header and separator in ",;" and varied[0] > column and _cut_sentences(rows, varied[0]):
        return varied[0], True
    sentences = [c for c in varied if any(" " in cell for cell in values[c])] or varied
    if len(sentences) == 1:
        return sentences[0], False
    raise InputError(
        f"{table.source}: columns {sentences[0] + 1} and {sentences[1] + 1} could both be what is said; "
        "add a header row that calls the right one 'text'."
    )


def _cut_sentences(rows: list[Row], column: int) -> bool:
    """Prose has a space after its commas, and not the same number of them in every sentence."""
    if len({len(row.cells) for row in rows if len(row.cells) > column}) > 1:
        later = [cell for row in rows for cell in row.cells[column + 1 :]]
        return (
            any(cell.startswith(" ") for cell in later) or min(len(row.cells) for row in rows) <= column + 1
        )
    return all(
        not row.cells[column].startswith(" ") and row.cells[-1].startswith(" ")
        for row in rows
        if len(row.cells) > column
    )
