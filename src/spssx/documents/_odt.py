"""OpenDocument text, as LibreOffice writes it."""

import re
from collections.abc import Iterator

from spssx._errors import InputError
from spssx.documents._archive import Archive, Element, attribute, tag_of, text_at
from spssx.documents._document import (
    LOWER,
    RAISE,
    Block,
    Document,
    join_row,
    list_number,
    tidied,
    whole_number,
)
from spssx.documents._refusals import locked

# Comments, deleted text, generated indexes, page numbers, and what describes or embeds a picture.
_UNREAD = re.compile(
    "annotation|tracked-changes|table-of-content|.*-index|page-number|page-count|number|note-citation|ruby-text"
    "|script|forms|desc|binary-data|object|hidden-text"
)
_CHARACTERS = {"s": " ", "tab": " ", "line-break": "\n"}


def read_odt(archive: Archive) -> Document:
    if archive.optional_xml("META-INF/manifest.xml").find(".//{*}encryption-data") is not None:
        raise locked(archive.where, "a password")
    content = archive.xml("content.xml")
    body = content.find("{*}body/{*}text")
    if body is None:
        raise InputError(f"{archive.where} is not a text document; save its text as ODT, DOCX or PDF.")
    reader = _Body([archive.optional_xml("styles.xml"), content])
    blocks = list(reader.blocks(body))
    meta = archive.optional_xml("meta.xml")
    author = text_at(meta, "initial-creator") or text_at(meta, "creator")
    return Document(blocks, title=text_at(meta, "title") or reader.title, author=author)


class _Body:
    def __init__(self, roots: list[Element]) -> None:
        def named(tag: str) -> dict[str, Element]:
            return {attribute(each, "name"): each for root in roots for each in root.iter(f"{{*}}{tag}")}

        self.title = ""
        self._styles = named("style")
        self._list_styles = named("list-style")
        self._outline: Element = next(iter(named("outline-style").values()), [])
        self._heading_counts: dict[int, int] = {}
        self._list_counts: dict[tuple[str, int], int] = {}  # where each style's latest list ended, by depth

    def blocks(self, parent: Element, list_style: str = "", depth: int = 0) -> Iterator[Block]:
        for child in parent:
            tag = tag_of(child)
            if _UNREAD.fullmatch(tag) or self._is_hidden(child):
                continue
            if tag in ("p", "h"):
                yield from self._paragraph(child)
            elif tag == "list":
                yield from self._list(child, attribute(child, "style-name") or list_style, depth + 1)
            elif tag == "table-row":
                row = list(self.blocks(child))
                join_row(row, len(child))
                yield from row
            else:
                yield from self.blocks(child)

    def _list(self, element: Element, style: str, depth: int) -> Iterator[Block]:
        form = _level_format(self._list_styles.get(style, []), depth)
        count = whole_number(attribute(form, "start-value"), 1) - 1
        if attribute(element, "continue-numbering") == "true" or attribute(element, "continue-list"):
            count = self._list_counts.get((style, depth), count)
        for item in element:
            blocks = list(self.blocks(item, style, depth))
            if blocks and tag_of(item) == "list-item" and tag_of(item[0]) == "p":
                count = whole_number(attribute(item, "start-value"), count + 1)
                blocks[0].text = tidied(f"{_label(form, [count])} {blocks[0].text}")
                blocks[0].item = True
            yield from blocks
        self._list_counts[style, depth] = count

    def _paragraph(self, paragraph: Element) -> Iterator[Block]:
        following: list[Block] = []
        text = self._text(paragraph, following)
        names = " ".join(attribute(style, "name") for style in self._lineage(paragraph)).split()
        names.append(attribute(paragraph, "style-name"))
        level = 0
        if tag_of(paragraph) == "h":
            level = max(whole_number(attribute(paragraph, "outline-level"), 1), 1)
            text = f"{self._heading_label(paragraph, level)} {text}"
        elif "Title" in names and "Subtitle" not in names:
            level = 1
            self.title = self.title or tidied(text)
        elif numbered := re.search(r"\bHeading_20_([1-9])\b", " ".join(names)):
            level = int(numbered[1])
        yield Block(tidied(text), level)
        yield from following

    def _heading_label(self, heading: Element, level: int) -> str:
        if attribute(heading, "is-list-header") == "true":
            return ""
        counts = {at: count for at, count in self._heading_counts.items() if at <= level}
        counts[level] = counts.get(level, 0) + 1
        self._heading_counts = counts
        return _label(_level_format(self._outline, level), [counts[at] for at in sorted(counts)])

    def _text(self, parent: Element, following: list[Block]) -> str:
        """Adds to `following` the frames and the notes that are anchored in the text."""
        parts = [_spaced(parent.text)]
        for child in parent:
            tag = tag_of(child)
            if tag in _CHARACTERS:
                parts.append(_CHARACTERS[tag])
            elif tag == "note":
                following.extend(Block(block.text, note=True) for block in self.blocks(child))
            elif ":drawing:" in child.tag:
                following.extend(self.blocks(child))
            elif not _UNREAD.fullmatch(tag) and not self._is_hidden(child):
                text = self._text(child, following)
                is_raised = re.match("super|[1-9]", self._property(child, "text-position"))
                parts.append(RAISE + text + LOWER if is_raised else text)
            parts.append(_spaced(child.tail))
        return "".join(parts)

    def _lineage(self, element: Element) -> list[Element]:
        """An element's style, and that style's parents."""
        lineage: list[Element] = []
        style = self._styles.get(attribute(element, "style-name"))
        while style is not None and style not in lineage:
            lineage.append(style)
            style = self._styles.get(attribute(style, "parent-style-name"))
        return lineage

    def _property(self, element: Element, name: str) -> str:
        values = (attribute(style.find("{*}text-properties"), name) for style in self._lineage(element))
        return next(filter(None, values), "")

    def _is_hidden(self, element: Element) -> bool:
        is_hidden_section = tag_of(element) == "section" and attribute(element, "display") == "none"
        return is_hidden_section or self._property(element, "display") == "none"


def _spaced(text: str | None) -> str:
    return re.sub("[\n\r]", " ", text or "")


def _level_format(style: Element, level: int) -> Element | None:
    return next((form for form in style if attribute(form, "level") == str(level)), None)


def _label(form: Element | None, counts: list[int]) -> str:
    """Empty for a bullet. `counts` are the numbers at each level, down to this one."""
    kind = attribute(form, "num-format")
    if not kind:
        return ""
    shown = counts[-max(whole_number(attribute(form, "display-levels"), 1), 1) :]
    number = ".".join([*map(str, shown[:-1]), list_number(shown[-1], kind in ("a", "A"))])
    return attribute(form, "num-prefix") + number + attribute(form, "num-suffix")
