"""Divides documents into chapters, and writes those as the Markdown that the engine reads."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import dropwhile, groupby, pairwise

from spssx.documents._document import (
    BULLETS,
    ROMAN,
    SENTENCE_END,
    Block,
    Document,
    Entry,
    letters_of,
    one_line,
)

LONGEST_TITLE = 100  # characters, of a line that is not marked as a heading
_FEWEST_CONTENTS = 3  # lines

_NUMBER_WORDS = (
    "one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|[a-z]+teen|(?:twen|thir|for|fif)ty[a-z-]*"
    "|the [a-z]+(?:st|nd|rd|th)|premier|primero|первая"
)
_CHAPTER_TITLE = re.compile(
    r"(?:(?:chapter|kapitel|chapitre|cap[ií]tulo|capitolo|hoofdstuk|rozdział|kapitola|глава|розділ)"
    rf"\s+(?:\d+|{ROMAN}|{_NUMBER_WORDS})|prologue|epilogue|(?:\d+\.|\w+tes) kapitel)"
    r"(?:\s*[.:—–-].*|\s+(?-i:[^\sa-zà-ÿа-я]).*)?|第\w{1,8}[章回].*",
    re.IGNORECASE | re.DOTALL,
)
_PART = "(?:part|book|volume|teil|buch|partie|livre|tome|parte|libro|часть|книга|том)"
# "Part 2", "Book the First", "Часть вторая: Дом" or "Zweiter Teil", and not "Part of the problem".
_PART_TITLE = re.compile(
    rf"{_PART}\s+(?:(?:\d+|{ROMAN}|{_NUMBER_WORDS})\b|\w+\s*(?:[.:—–]|\Z))|\S+ {_PART}\s*(?:[.:—–]|\Z)",
    re.IGNORECASE,
)
CONTENTS_TITLE = re.compile(
    "(table of )?contents|inhalt(sverzeichnis)?|índice|table des matières|sommaire|содержание", re.IGNORECASE
)
_SCENE_BREAK = re.compile(r"[\s*#_=~•·⁂—–-]+")
_RULE = "***\n\n"  # which the engine reads as a pause
# The engine takes a character that is written as an entity for text, wherever it stands.
_MARKUP = re.compile(r"[&<*_`\[\\#~|]|^[>+=:•◦▪‣-]", re.MULTILINE)


@dataclass(frozen=True)
class Chapter:
    title: str
    paragraphs: list[str]  # Markdown, each with the line ends after it
    where: str  # the file that it came from
    ssml: bool = False

    @property
    def text(self) -> str:
        return "".join(self.paragraphs)


def is_chapter_title(text: str) -> bool:
    """Whether a line that no style marks is a title such as "Chapter IV. The Storm"."""
    return len(text) <= LONGEST_TITLE and bool(_CHAPTER_TITLE.fullmatch(text))


def title_of(document: Document) -> str:
    """The stated title, or else an opening heading that outranks all the others."""
    blocks = [block for block in document.blocks if block.text]
    if document.title or not blocks or not blocks[0].level:
        return document.title
    outranks = all(block.level > blocks[0].level for block in blocks[1:] if block.level)
    return one_line(blocks[0].text) if outranks else ""


def chapters_of(document: Document, name: str, where: str, whole_book: bool = True) -> list[Chapter]:
    """`name` is the title of any text before the first chapter.

    In a `whole_book`, a top heading that stands alone is the book's title. In one file of several, it is
    a chapter's.
    """
    blocks = [_with_typed_signs(block) for block in document.blocks]
    blocks = _without_bare_contents_title(_without_typed_contents(blocks))
    listed = len({entry.block for entry in document.contents}) > 1
    outline = document.contents if listed else _headings(blocks)
    starts: dict[int, str] = {}
    for entry in _chapter_entries(outline, whole_book):
        starts[entry.block] = entry.title  # of a part and its first chapter in one place, the chapter wins
    if not listed and len(starts) < 2:
        starts = _unmarked_titles(blocks) or starts
    first = min(starts, default=len(blocks))
    has_front_matter = not starts or any(map(_is_heard, blocks[:first]))
    if has_front_matter:
        starts[0] = title_of(document) or name
    _join_bare_titles(starts, blocks, int(has_front_matter) if listed else len(starts))
    chapters = []
    for start, end in pairwise([*sorted(starts), len(blocks)]):
        own = sorted(
            (block for block in blocks[start:end] if block.text or block.markdown),
            key=lambda block: block.note,
        )
        if own := list(dropwhile(lambda block: not _is_heard(block), own)):
            title = starts[start] or one_line(own[0].text)[:LONGEST_TITLE]
            paragraphs = list(_markdown(_with_title(own, title) if listed else own))
            chapters.append(Chapter(title, paragraphs, where, document.ssml))
    return chapters


def _is_heard(block: Block) -> bool:
    return bool(block.text) or block.markdown not in ("", _RULE)


def _headings(blocks: list[Block]) -> list[Entry]:
    return [
        Entry(one_line(block.text), block.level, index)
        for index, block in enumerate(blocks)
        if block.level and block.text and not block.note
    ]


def _chapter_entries(outline: list[Entry], whole_book: bool) -> list[Entry]:
    """Those down to the level of chapters, which lies below a book's title and its parts."""
    counts = Counter(entry.level for entry in outline)
    parts = Counter(entry.level for entry in outline if _PART_TITLE.match(entry.title))
    levels = [level for level in sorted(counts) if (counts[level] > 1 or not whole_book) and parts[level] < 2]
    deepest = levels[0] if levels else min(counts, default=0)
    return [
        entry
        for entry in outline
        if entry.level <= deepest or entry.own_file or is_chapter_title(entry.title)
    ]


def _unmarked_titles(blocks: list[Block]) -> dict[int, str]:
    """A title with another right after it is a line of a table of contents."""
    lines = [(index, block.text) for index, block in enumerate(blocks) if block.text]
    return {
        index: one_line(text)
        for (index, text), (_, following) in pairwise(lines)
        if is_chapter_title(text) and not is_chapter_title(following)
    }


def _without_typed_contents(blocks: list[Block]) -> list[Block]:
    """Leaves out a table of contents that nothing marks as one: lines that only name later headings.

    After a sentence, such lines are a list in the text.
    """
    headings = {letters_of(block.text): at for at, block in enumerate(blocks) if block.level}
    headings.pop("", None)

    def names_headings(at: int) -> bool:
        block = blocks[at]
        places = (headings.get(letters_of(line), 0) for line in block.text.splitlines())
        return not block.level and not block.markdown and all(place > at for place in places)

    kept = list(blocks)
    before = ""
    for is_listing, group in groupby((at for at, block in enumerate(blocks) if block.text), names_headings):
        run = list(group)
        lines = sum(len(blocks[at].text.splitlines()) for at in run)
        if is_listing and lines >= _FEWEST_CONTENTS and not SENTENCE_END.search(before):
            for at in run:
                kept[at] = Block("")
        before = blocks[run[-1]].text
    return kept


def _without_bare_contents_title(blocks: list[Block]) -> list[Block]:
    """The readers leave out a table of contents, but its title may stand outside it."""
    kept = list(blocks)
    filled = [at for at, block in enumerate(blocks) if block.text]
    for at, following in pairwise(filled):
        if blocks[following].level and not blocks[at].markdown and CONTENTS_TITLE.fullmatch(blocks[at].text):
            kept[at] = Block("")
    return kept


def _join_bare_titles(starts: dict[int, str], blocks: list[Block], count: int) -> None:
    """Of the first `count` chapters, one that is nothing but headings opens the next instead."""
    for start, following in reversed(list(pairwise(sorted(starts)))[:count]):
        if all(block.level or not block.text for block in blocks[start:following]):
            title = starts.pop(following)
            is_half = is_chapter_title(starts[start]) and not is_chapter_title(title)
            starts[start] = f"{starts[start]} {title}" if is_half else title


def _with_title(blocks: list[Block], title: str) -> list[Block]:
    """A chapter that the table of contents names gets a chapter's pause, however its title is marked."""
    first = blocks[0]
    if first.level or is_chapter_title(first.text) or one_line(first.text).casefold() in title.casefold():
        return [replace(first, level=1), *blocks[1:]]
    return [Block("", markdown="# \n\n"), *blocks]


def _markdown(blocks: list[Block]) -> Iterator[str]:
    for block, following in pairwise([*blocks, Block("")]):
        text = _MARKUP.sub(lambda sign: f"&#{ord(sign[0])};", block.text)
        if block.markdown:
            yield block.markdown
        elif block.level:
            marks = "# " if block.level == 1 else "## "
            yield marks + text.replace("\n", "\n## ") + "\n\n"
        elif block.item:
            bullet = "" if re.match(r"\d{1,2}[.)] ", text) else "- "
            yield bullet + text + ("\n" if following.item else "\n\n")
        else:
            yield text + "\n\n"


def _with_typed_signs(block: Block) -> Block:
    """An author may type a list's bullet, or a row of stars between two scenes."""
    if block.markdown or not block.text:
        return block
    if _SCENE_BREAK.fullmatch(block.text):
        return Block("", markdown=_RULE)
    if block.text[0] in BULLETS:
        return replace(block, text=block.text[1:].lstrip(), item=True)
    return block
