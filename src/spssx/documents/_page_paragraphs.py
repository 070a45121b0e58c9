"""Joins the lines of printed pages into paragraphs, across columns and pages."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from spssx.documents._chapters import CONTENTS_TITLE, is_chapter_title
from spssx.documents._document import BULLETS, RAISE, SENTENCE_END, Block, tidied
from spssx.documents._page_layout import LARGER, Column, Run, body_size

_ITEM = re.compile(rf"[{BULLETS}]|\d{{1,2}}[.)] ")
_NOTE_MARK = re.compile(rf"{RAISE}|(?:\d{{1,3}}|[*†‡]+)(?![\d.,)])\s*")
_LINE_OF_CONTENTS = re.compile(r"(?:[.·…] ?){5}\s*(?:\d{1,4}|[ivxlc]+)\Z")
_UNSPACED = re.compile("[\u0e00-\u0eff\u3000-\u9fff\uff00-\uffef]{2}")  # scripts without spaces
_LONGEST_HEADING = 200  # characters
_LONGEST_NOTES = 6  # lines, of footnotes in the size of the body


@dataclass
class Paragraph:
    block: Block
    page: int
    y: float


@dataclass(frozen=True)
class _Line:
    run: Run
    page: int
    column: Column
    indent: float  # from its column's left edge
    room: float  # that is left before the right edge
    width: float  # of its column

    @property
    def text(self) -> str:
        return self.run.text


def paragraphs_of(pages: list[list[Column]], bookmarked: set[int]) -> list[Paragraph]:
    """Only an unfinished sentence runs on into a page that is `bookmarked`."""
    runs = [run for page in pages for column in page for run in column]
    size = body_size(runs)
    leading = _leading([column for page in pages for column in page], size)
    words = Counter(re.findall(r"\w+(?:-\w+)*", " ".join(run.text for run in runs).casefold()))
    groups: list[tuple[list[_Line], bool]] = []  # the lines of each paragraph, and whether it is a note
    current: list[_Line] = []
    for line, is_note in _lines(pages, size):
        opens_page = current and current[-1].page != line.page
        if opens_page and line.page in bookmarked and SENTENCE_END.search(current[-1].text):
            current = []
        if is_note and (_NOTE_MARK.match(line.text) or not groups or not groups[-1][1]):
            groups.append(([line], True))
        elif is_note:
            groups[-1][0].append(line)
        elif current and _continues(current, line, leading):
            current.append(line)
        else:
            current = [line]
            groups.append((current, False))
    return _classified(groups, size, words)


def _classified(groups: list[tuple[list[_Line], bool]], size: float, words: Counter[str]) -> list[Paragraph]:
    """Headings are the large paragraphs, and their levels follow their sizes."""
    paragraphs = []
    sizes = []
    for lines, is_note in groups:
        text = _joined(lines, words)
        block = Block(tidied(text), item=bool(_ITEM.match(text) or lines[0].run.has_cells), note=is_note)
        if is_note:
            block.text = re.sub(r"\A(?:\d{1,3}|[*†‡]+)\s*", "", block.text)
        paragraphs.append(Paragraph(block, lines[0].page, lines[0].run.y))
        is_heading = lines[0].run.size > LARGER * size and len(text) <= _LONGEST_HEADING
        sizes.append(round(lines[0].run.size) if is_heading else 0)
    ranks = sorted(set(sizes) - {0}, reverse=True)
    for paragraph, heading_size in zip(paragraphs, sizes, strict=True):
        paragraph.block.level = ranks.index(heading_size) + 1 if heading_size else 0
    return paragraphs


def _leading(columns: list[Column], size: float) -> float:
    """The usual distance between two lines of a paragraph, in ems."""
    steps = sorted(
        (below.y - above.y) / size
        for column in columns
        for above, below in pairwise(column)
        if abs(above.size - size) < 0.5 and not SENTENCE_END.search(above.text)
    )
    return min(max(steps[len(steps) // 3], 1), 2.5) if steps else 1.2


def _lines(pages: list[list[Column]], size: float) -> Iterator[tuple[_Line, bool]]:
    """With whether each belongs to a footnote. A table of contents is left out."""
    for number, page in enumerate(pages):
        has_contents = _has_contents([run.text for column in page for run in column])
        for column in page:
            left = min(run.left for run in column)
            right = max(run.right for run in column)
            notes = _start_of_notes(column, size) if len(column) > 1 or column is not page[0] else len(column)
            for at, run in enumerate(column):
                if not (
                    has_contents and (re.search(r"[\divx]\Z", run.text) or CONTENTS_TITLE.fullmatch(run.text))
                ):
                    line = _Line(run, number, column, run.left - left, right - run.right, right - left)
                    yield line, at >= notes


def _has_contents(lines: list[str]) -> bool:
    if sum(bool(_LINE_OF_CONTENTS.search(line)) for line in lines) > 1:
        return True
    numbered = sum(line[-1].isdigit() for line in lines)
    return 2 * numbered > len(lines) and any(map(CONTENTS_TITLE.fullmatch, lines))


def _start_of_notes(column: Column, size: float) -> int:
    """Footnotes are the small lines that end a column, from the first that has a mark.

    Where they are not small, a raised mark under a gap shows where they start.
    """
    for at in range(max(len(column) // 2, 1), len(column)):
        is_apart = column[at].y - column[at - 1].y > 1.5 * size
        if is_apart and column[at].text.startswith(RAISE) and len(column) - at <= _LONGEST_NOTES:
            return at
    start = len(column)
    for at in reversed(range(len(column))):
        if column[at].size > 0.93 * size:
            break
        if _NOTE_MARK.match(column[at].text):
            start = at
    return start


def _continues(paragraph: list[_Line], line: _Line, leading: float) -> bool:
    last = paragraph[-1]
    em = last.run.size
    ended = bool(SENTENCE_END.search(tidied(last.text)))
    is_short = _is_short(last, line)
    if (
        abs(line.run.size - em) > 0.08 * em
        or last.run.has_cells
        or line.run.has_cells
        or line.text[0] in BULLETS
    ):
        return False
    if _ITEM.match(line.text) and (ended or is_short or _ITEM.match(paragraph[0].text)):
        return False
    if len(paragraph) == 1 and is_chapter_title(last.text) and (is_short or last.column is not line.column):
        return False
    if is_chapter_title(line.text) and ended:
        return False
    if last.column is not line.column:
        is_indented = line.indent > 0.6 * em
        return line.text[0].islower() or not (is_short or (ended and (is_indented or last.room > 2 * em)))
    if line.run.y - last.run.y > 1.25 * leading * em:
        return False
    # After a paragraph of one line, the next is indented no further than that one.
    margin = last.indent if len(paragraph) > 1 or last.indent > 4 * em else 0
    is_indented = line.indent > margin + 0.6 * em and not _ITEM.match(paragraph[0].text)
    return not ended or not (is_short or is_indented)


def _is_short(line: _Line, following: _Line) -> bool:
    """Whether the next word would have fitted on it with ease."""
    letter = (following.run.right - following.run.left) / len(following.text)
    return line.room > letter * len(following.text.split(" ")[0]) + 0.15 * line.width


def _is_compound(head: str, tail: str, words: Counter[str]) -> bool:
    return f"{head}-{tail}" in words or all(len(half) > 3 and words[half] > 1 for half in (head, tail))


def _joined(lines: list[_Line], words: Counter[str]) -> str:
    """`words` are those of the whole document, which show whether a broken one has a hyphen of its own."""
    parts = [lines[0].text]
    for last, line in pairwise(lines):
        head = re.search(r"(\w+(?:-\w+)*)[-‐\xad]\Z", last.text[-60:])
        tail = re.match(r"\w+", line.text)
        if head and tail:
            if f"{head[1]}{tail[0]}".casefold() in words or last.text.endswith("\xad"):
                parts[-1] = parts[-1][:-1]
            elif tail[0].isalpha() and not _is_compound(head[1].casefold(), tail[0].casefold(), words):
                parts.append("\n")  # the engine decides, by the rules of the language
        elif last.room > 0.4 * last.width and _is_short(last, line):
            parts.append("\n")
        elif not _UNSPACED.match(last.text[-1] + line.text[0]) and not re.search(r"\S[—–]\Z", last.text[-2:]):
            parts.append(" ")
        parts.append(line.text)
    return "".join(parts)
