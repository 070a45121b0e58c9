"""The order in which a printed page is read, found from where its text stands.

Lengths are in points, and y grows down the page. An em is a font's size.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain, groupby, pairwise
from statistics import median
from typing import TypeAlias

from spssx.documents._chapters import is_chapter_title
from spssx.documents._document import LOWER, RAISE, SENTENCE_END, is_page_number

LARGER = 1.15  # times the body's size, from which text is a heading
DROP_CAP = 1.8  # times the size of the rest of its word, at the least
_WORD_GAP_EMS = 0.8  # a wider gap may part two columns
_MARGIN = 0.2  # the share of a page's height, at its top and at its foot, where running heads may stand
_NEARBY = 4  # pages on either side, on which a running head is looked for again
_MOST_GUTTERS = 12  # that are tried on a page
_DEEPEST = 8  # columns within columns


@dataclass(slots=True)
class Run:
    """Text on one baseline: a word, words with no wide gap between them, or a whole line."""

    text: str
    left: float
    right: float
    y: float
    size: float
    order: int = 0  # in which the page draws it
    artifact: bool = False
    has_cells: bool = False  # the line is a row of a table

    def is_raised_beside(self, other: "Run") -> bool:
        return self.size < 0.9 * other.size and 0.15 * other.size < other.y - self.y < 0.7 * other.size

    def take(self, word: "Run") -> bool:
        """Adds the word that is drawn next, if that follows closely on the same line."""
        gap = max(word.left - self.right, self.left - word.right)
        is_alike = max(self.size, word.size) < DROP_CAP * min(self.size, word.size) or len(self.text) > 2
        if (
            not is_alike
            or abs(word.y - self.y) > 0.6 * max(self.size, word.size)
            or gap > _WORD_GAP_EMS * self.size
        ):
            return False
        self.append(word)
        return True

    def append(self, other: "Run", separator: str = " ") -> None:
        self.left = min(self.left, other.left)
        self.right = max(self.right, other.right)
        if other.is_raised_beside(self):
            self.text += RAISE + other.text + LOWER
            return
        is_mark = self.is_raised_beside(other)
        if is_mark or len(other.text) > len(self.text):
            self.y = other.y
            self.size = other.size
        if is_mark:
            self.text = RAISE + self.text + LOWER
        elif self.text.endswith(LOWER) and other.text[0] in ".,;:)":
            separator = ""
        self.text += separator + other.text


Row: TypeAlias = list[Run]
Column: TypeAlias = list[Run]  # its lines, from the top


@dataclass
class Page:
    runs: list[Run]
    top: float
    bottom: float


def body_size(runs: Iterable[Run]) -> float:
    """The size of most of the text, to half a point."""
    weights: Counter[float] = Counter()
    for run in runs:
        weights[round(2 * run.size) / 2] += len(run.text)
    return max(weights, key=weights.__getitem__, default=0) or 1


def _rows(runs: list[Run]) -> list[Row]:
    rows: list[Row] = []
    for run in sorted(runs, key=lambda run: run.y):
        if rows and run.y - rows[-1][0].y < 0.5 * min(run.size, 1.5 * rows[-1][0].size):
            rows[-1].append(run)
        else:
            rows.append([run])
    return rows


def _line(row: Row) -> Run:
    runs = sorted(row, key=lambda run: run.left, reverse=len(row) > 1 and _is_right_to_left(row))
    gaps = [max(run.left - before.right, before.left - run.right) for before, run in pairwise(runs)]
    line = replace(runs[0])
    # The gaps of a justified line may be as wide as a table's, but they are all the same.
    is_justified = len(gaps) > 1 and max(gaps) - min(gaps) < 0.2 * line.size
    for run, gap in zip(runs[1:], gaps, strict=True):
        if gap < -0.5 * run.size and line.text.endswith(run.text):
            continue  # drawn twice, to look bold
        is_label = re.fullmatch(r"\W|[\d.]+[.)]|[a-z][.)]", line.text)
        is_cell = gap > 2 * run.size and not is_justified and not is_label
        line.has_cells |= is_cell
        line.append(run, ", " if is_cell else " ")
    return line


def join_drop_caps(runs: list[Run]) -> list[Run]:
    """A large first letter joins the highest of the lines beside it, whenever it is drawn."""
    joined = set()
    for capital in (run for run in runs if len(run.text) <= 2 and run.text[-1].isupper()):
        beside = [
            run
            for run in runs
            if capital.size > DROP_CAP * run.size
            and -run.size < run.left - capital.right < run.size
            and -0.5 * run.size < capital.y - run.y < 0.8 * capital.size
        ]
        if beside:
            first = min(beside, key=lambda run: run.y)
            first.text = capital.text + first.text
            joined.add(capital.order)
            for run in beside:  # they are not indented
                run.left = capital.left
    return [run for run in runs if run.order not in joined]


def _is_right_to_left(runs: list[Run]) -> bool:
    directions = Counter(unicodedata.bidirectional(sign) for run in runs for sign in run.text[:10])
    return directions["R"] + directions["AL"] > directions["L"]


def columns_of(runs: list[Run], depth: int = 0) -> list[Column]:
    """Cuts at the longest gutter: what stands above it is read first, then each side, then what is below."""
    rows = _rows(runs)
    edges = Counter(round(run.left) for run in runs)
    candidates = [x for x, count in edges.most_common(_MOST_GUTTERS) if count > 1 and depth < _DEEPEST]
    gutters = [(x, span) for x in sorted(candidates) for span in _spans_beside(rows, x)]
    if not gutters:
        return [[_line(row) for row in rows]] if rows else []
    x, span = max(gutters, key=lambda gutter: len(gutter[1]))
    sides = _sides(rows[span.start : span.stop], x)
    if _is_right_to_left(runs):
        sides.reverse()
    above = [run for row in rows[: span.start] for run in row]
    below = [run for row in rows[span.stop :] for run in row]
    return [column for part in (above, *sides, below) for column in columns_of(part, depth + 1)]


def _sides(rows: list[Row], x: float) -> list[list[Run]]:
    runs = [run for row in rows for run in row]
    return [[run for run in runs if run.right < x], [run for run in runs if run.right >= x]]


def _spans_beside(rows: list[Row], x: float) -> list[range]:
    """The stretches of rows that stand in two columns, of which the right one starts at `x`."""

    def is_clear(at: int) -> bool:
        return not any(run.left < x - 0.3 * run.size and run.right > x - 0.5 * run.size for run in rows[at])

    spans = []
    for clear, group in groupby(range(len(rows)), is_clear):
        places = list(group)
        span = _without_strays(rows, range(places[0], places[-1] + 1), x)
        if clear and _are_columns(*_sides(rows[span.start : span.stop], x)):
            spans.append(span)
    return spans


def _without_strays(rows: list[Row], span: range, x: float) -> range:
    """A short heading under both columns is clear of the gutter too, but is drawn after the right one."""
    right = _sides(rows[span.start : span.stop], x)[1]
    if not right:
        return span
    last = max(right, key=lambda run: run.y)
    for above, at in pairwise(span):
        is_apart = rows[at][0].y - rows[above][0].y > 1.6 * last.size
        if is_apart and all(run.y > last.y + last.size and run.order > last.order for run in rows[at]):
            return range(span.start, at)
    return span


def _are_columns(left: list[Run], right: list[Run]) -> bool:
    """Columns are drawn one after the other, or are full of prose. A table's are neither."""
    if len(left) < 2 or len(right) < 2:
        return False
    sides = [[_line(row) for row in _rows(side)] for side in (left, right)]
    if min(map(len, sides)) < 2 or max(side[0].y for side in sides) > min(side[-1].y for side in sides):
        return False
    in_order = sorted([(run.order, True) for run in left] + [(run.order, False) for run in right])
    crossings = sum(one[1] != other[1] for one, other in pairwise(in_order))
    has_words = all(median(len(line.text) for line in side) >= 8 for side in sides)
    return (has_words and crossings <= max(min(map(len, sides)) // 4, 1)) or all(map(_is_prose, sides))


def _is_prose(lines: list[Run]) -> bool:
    width = max(line.right for line in lines) - min(line.left for line in lines)
    full = sum(line.right - line.left > 0.7 * width and len(line.text) >= 20 for line in lines)
    return len(lines) >= 3 and full >= 0.6 * len(lines)


@dataclass
class _Edge:
    """A row at the top or the foot of a page."""

    page: int
    row: Row
    line: Run
    outermost: bool
    apart: bool  # from the rows further in, or so far out that it is no part of them

    @property
    def wording(self) -> str:
        return re.sub(r"\d+", "", self.line.text).strip().casefold()

    @property
    def page_offsets(self) -> set[int]:
        """How far a number at either end is from the page's own index."""
        return {int(number) - self.page for number in re.findall(r"\A\d{1,4}\b|\b\d{1,4}\Z", self.line.text)}


def remove_running_heads(pages: list[Page]) -> None:
    """And page numbers. They stand apart in a margin, and come again on other pages at the same height."""
    size = body_size(run for page in pages for run in page.runs)
    edges = [_edges(number, page, size) for number, page in enumerate(pages)]
    furniture = []
    for number, own in enumerate(edges):
        nearby = [*edges[max(number - _NEARBY, 0) : number], *edges[number + 1 : number + 1 + _NEARBY]]
        furniture += [edge for edge in own if _is_furniture(edge, nearby, size)]
    # A chapter of two pages has its running head only once, where the other chapters have theirs.
    heights = Counter(round(edge.line.y) for edge in furniture if not is_page_number(edge.line.text))
    for edge in chain(*edges):
        is_usual = heights[round(edge.line.y)] >= max(3, len(pages) // 3)
        if is_usual and edge.apart and edge.outermost and edge.line.size <= LARGER * size:
            furniture.append(edge)
    unread = {(edge.page, run.order) for edge in furniture for run in edge.row}
    kept = [[run for run in page.runs if (at, run.order) not in unread] for at, page in enumerate(pages)]
    if any(kept):
        for page, runs in zip(pages, kept, strict=True):
            page.runs = runs


def _is_furniture(edge: _Edge, nearby: list[list[_Edge]], size: float) -> bool:
    """`nearby` holds the edges of the pages around its own."""
    text = edge.line.text
    if all(run.artifact for run in edge.row):
        return True
    if not edge.apart:
        return False
    if edge.outermost and is_page_number(text) and edge.line.size <= 1.3 * size:
        return True
    level = [other for other in chain(*nearby) if abs(other.line.y - edge.line.y) < 2]
    repeats = sum(other.line.text == text for other in level)
    opens_chapter = is_chapter_title(text) and len(re.findall(r"\d+", text)) < 2 and not edge.line.has_cells
    if edge.line.size > LARGER * size or SENTENCE_END.search(text):  # a heading, or a short paragraph?
        return repeats > 0 and 2 * repeats >= len(nearby) - 1
    if opens_chapter:
        return repeats > 0
    counted = sum(bool(other.page_offsets & edge.page_offsets) for other in level)
    return counted >= 2 or any(other.wording == edge.wording for other in level)


def _edges(number: int, page: Page, size: float) -> list[_Edge]:
    """Up to two rows at each end. The second must be close to the first, or well inside the margin."""
    rows = _rows(page.runs)
    steps = [below[0].y - above[0].y for above, below in pairwise(rows)]
    usual = min(median(steps), 2.4 * size) if len(steps) > 3 else 1.4 * size
    wide = max(1.3 * usual, 1.6 * size)
    height = max(page.bottom - page.top, 1)
    edges = []
    for ordered, gaps, border in (rows, steps, page.top), (rows[::-1], steps[::-1], page.bottom):
        gaps = [*gaps, height]
        for at, row in enumerate(ordered[:2]):
            depth = abs(row[0].y - border) / height
            follows_gap = at > 0 and gaps[0] > wide
            if depth < (_MARGIN / 2 if follows_gap else _MARGIN):
                apart = max(gaps[at:2]) > wide or depth < _MARGIN / 4
                edges.append(_Edge(number, row, _line(row), outermost=at == 0, apart=apart))
    return edges
