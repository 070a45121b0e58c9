"""Tables of name and text: CSV, TSV, LJSpeech's and Piper's metadata.csv, and Festvox's txt.done.data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from spssx._text_file import read_lines
from spssx.corpus._columns import find_text_column, is_header, several_speakers
from spssx.corpus._names import NameIndex, bare_name, folder_count, is_remark
from spssx.corpus._rows import Row, find_name_column, split_rows, unwrapped

_FESTVOX = re.compile(r'\s*\(\s*("[^"]+"|[^"]+?)\s*"(.*)"\s*\)\s*')
_FESTVOX_STRESS = re.compile(r"\+(?=[аеёиоуыэюя])", re.IGNORECASE)


@dataclass
class Transcripts:
    """One source of text. Its warnings wait until it is known to be used."""

    source: str
    texts: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # why a name has no usable text
    warnings: list[str] = field(default_factory=list)
    written: dict[str, str] = field(default_factory=dict)  # the texts with their lines and paragraphs
    running: set[str] = field(default_factory=set)  # names whose text is not just what their recording says
    _places: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, text: str, place: str) -> None:
        self.written.setdefault(name, text)
        text, earlier = " ".join(text.split()), self._places.setdefault(name, place)
        if earlier == place:
            self.texts[name] = text
            if not text:
                self.faults[name] = f"{place}: its transcript is empty; write what is said."
            elif re.fullmatch(r"\[[^\[\]]*\]", text):
                self.faults[name] = f"{place}: {text} describes a sound; if it is said, remove the brackets."
        elif text == self.texts[name]:
            self.warnings.append(f"{place}: {name} is doubled, with the same text; it is used once.")
        else:
            self.faults[name] = f"it has two different transcripts ({earlier} and {place}); keep one."


def read_table(path: Path, names: NameIndex, language: str | None) -> Transcripts:
    """Empty if the file is no table of these recordings' text."""
    lines, table = unwrapped(read_lines(path, language)), Transcripts(str(path))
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


def _is_aside(row: Row) -> bool:
    return is_remark(row.cells[0]) or row.cells[0].startswith(("sep=", ";"))


def _owners(written: list[str], names: NameIndex) -> list[str | None]:
    """Beside a row for "a", one for "sub/a" means another recording, even if that one is missing."""
    found = [names.find(each) for each in written]
    plain = {name for name, each in zip(found, written, strict=True) if not folder_count(each)}
    return [
        None if name in plain and folder_count(each) and name == bare_name(each) else name
        for name, each in zip(found, written, strict=True)
    ]


def _add_rows(table: Transcripts, rows: list[Row], separator: str, column: int, names: NameIndex) -> None:
    found = _owners([row.cell(column) for row in rows], names)
    named = [row for row, name in zip(rows, found, strict=True) if name]
    if not named:
        return
    header = next((row for row in rows if row.line < named[0].line and is_header(row, column)), None)
    if not (text_column := find_text_column(table.source, named, header, separator, column)):
        return
    if several_speakers(named, separator, column, text_column):
        table.warnings.append(f"{table.source} names several speakers; choose one's recordings with --ids.")
    for row, name in zip(rows, found, strict=True):
        written, text, place = row.cell(column), text_column.text(row), f"{table.source}, line {row.line}"
        if name:
            table.add(name, text, place)
        elif _is_aside(row) or (header and row.line <= header.line):
            continue
        elif written and text and (row.line > named[0].line or re.search(r"\d", written)):
            table.add(written if names.find(written) else bare_name(written), text, place)
        else:
            table.warnings.append(f"{place} is not used: it names no recording.")
