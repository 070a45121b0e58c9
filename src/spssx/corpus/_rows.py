"""Cutting a table into cells when neither its separator nor its quoting is known."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from spssx.corpus._names import NameIndex

_AFTER_A_NAME = (":", "=", " - ", " ")  # these part a row once, since the text has them too
SEPARATORS = ("\t", "|", ";", ",", *_AFTER_A_NAME)
_TRIAL_LINES = 400
_MOST_LINES_IN_A_CELL = 20
_MOST_COLUMNS = 30
_QUOTED = re.compile(r' *"((?:[^"]|"")*+)" *')


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]  # none is empty at the end; spaces around them are kept

    def cell(self, column: int) -> str:
        return self.cells[column].strip() if column < len(self.cells) else ""


def unwrapped(lines: list[str]) -> list[str]:
    """A spreadsheet that held whole rows in its first column quotes those with a comma or a quote."""
    for separator in ",;":
        quoted = (_cells(line, separator) for line in lines if line.startswith('"'))
        beside = any(len(cells) > 1 and "|" in cells[0] and '"' not in cells[0][:1] for cells in quoted)
        if beside or all(line.endswith(separator) and "|" in line for line in lines if line):
            return [
                (_cells(line, separator) or [""])[0] if beside else _bare(line, separator) for line in lines
            ]
    return [_bare(line, "") for line in lines]


def _bare(line: str, padding: str) -> str:
    whole = _QUOTED.fullmatch(line.rstrip(",;\t"))
    return whole[1].replace('""', '"') if whole else line.rstrip(padding)


def find_name_column(lines: Sequence[str], names: NameIndex) -> tuple[str, int] | None:
    """The separator and column under which the most recordings are named."""
    for stride in dict.fromkeys([len(lines) // _TRIAL_LINES + 1, 1]):
        hits: Counter[tuple[str, int]] = Counter()
        for separator in SEPARATORS:
            split = (_cells(line, separator) for line in lines[::stride] if separator in line)
            # A plain number counts for less, or a column of row numbers could pass for recordings 1, 2, 3.
            weights = {
                (column, name): 2 if re.fullmatch(r"0|[1-9]\d*", cell.strip()) else 3
                for cells in split
                if len(cells) > 1
                for column, cell in enumerate(cells[: 1 if separator in _AFTER_A_NAME else _MOST_COLUMNS])
                if (name := names.find(cell.strip()))
            }
            for (column, _), weight in sorted(weights.items()):
                hits[separator, column] += weight
        if hits:
            return hits.most_common(1)[0][0]
    return None


def split_rows(lines: Sequence[str], separator: str, column: int, names: NameIndex) -> Iterator[Row]:
    index = 0
    while index < len(lines):
        end = _row_end(lines, index, separator, column, names)
        if cells := _cells(" ".join(lines[index:end]), separator):
            yield Row(index + 1, cells)
        index = end


def _row_end(lines: Sequence[str], index: int, separator: str, column: int, names: NameIndex) -> int:
    """A quoted cell may run over lines, but an unclosed quote never swallows another recording's row."""
    if re.search(rf'(^|{re.escape(separator)}) *"([^"]|"")*+$', lines[index]) and lines[index].count('"') % 2:
        named = bool(names.find(Row(0, _cells(lines[index], separator)).cell(column)))
        for later in range(index + 1, min(len(lines), index + _MOST_LINES_IN_A_CELL)):
            if named and names.find(Row(0, _cells(lines[later], separator)).cell(column)):
                break
            if lines[later].count('"') % 2:
                return later + 1
    return index + 1


def _cells(line: str, separator: str) -> list[str]:
    """Unlike `csv`, this keeps quotes that do not enclose a whole cell: LJSpeech's text is full of them."""
    if separator in _AFTER_A_NAME:
        return line.split(None if separator == " " else separator, 1) if line.strip() else []
    cells, start = [], 0
    while start <= len(line):
        quoted = _QUOTED.match(line, start)
        if quoted and line[quoted.end() : quoted.end() + 1] in ("", separator):
            cell, end = quoted[1].replace('""', '"'), quoted.end()
        else:
            end = line.find(separator, start) % (len(line) + 1)
            cell = line[start:end]
        cells.append(cell)
        start = end + 1
    while cells and not cells[-1].strip():
        cells.pop()
    return cells
