"""Word's DOCX, as it reads with all tracked changes accepted."""

import re
from collections.abc import Iterator

from spssx._errors import InputError
from spssx.documents._archive import Archive, Element, attribute, resolved, tag_of, text_at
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

# A fallback repeats the drawing before it, and `rt` is the reading above a Japanese word.
_UNREAD = frozenset(["del", "moveFrom", "Fallback", "rt", "pPr", "rPr", "sdtPr"])
_CHARACTERS = {"tab": " ", "ptab": " ", "cr": "\n", "noBreakHyphen": "-"}
_BODY_LEVEL = 9  # the outline level of what is no heading


def read_docx(archive: Archive) -> Document:
    parts = _related(archive, "")
    main = parts.get("officeDocument", "word/document.xml")
    body = archive.xml(main).find("{*}body")
    if body is None:
        raise InputError(f"{archive.where} is not a Word document; save its text as DOCX, ODT or PDF.")
    properties = archive.optional_xml(parts.get("core-properties", "docProps/core.xml"))
    reader = _Body(archive, _related(archive, main))
    blocks = list(reader.blocks(body))
    return Document(
        blocks, title=text_at(properties, "title") or reader.title, author=text_at(properties, "creator")
    )


def _related(archive: Archive, source: str) -> dict[str, str]:
    """The members that `source` refers to, by the last word of their relationship's type."""
    folder, slash, name = source.rpartition("/")
    return {
        relation.get("Type", "").rpartition("/")[2]: resolved(source, relation.get("Target", ""))
        for relation in archive.optional_xml(f"{folder}{slash}_rels/{name}.rels")
    }


def _value(element: Element | None, path: str) -> str:
    found = None if element is None else element.find("{*}" + path.replace("/", "/{*}"))
    return attribute(found, "val")


def _by(attribute_name: str, elements: Iterator[Element]) -> dict[str, Element]:
    return {attribute(element, attribute_name): element for element in elements}


class _Body:
    def __init__(self, archive: Archive, parts: dict[str, str]) -> None:
        def part(kind: str) -> Element:
            return archive.optional_xml(parts.get(kind, f"word/{kind}.xml"))

        self.title = ""
        self._styles = _by("styleId", part("styles").iterfind("{*}style"))
        self._notes = {
            f"{kind}Reference": _by("id", part(f"{kind}s").iterfind(f"{{*}}{kind}"))
            for kind in ("footnote", "endnote")
        }
        numbering = part("numbering")
        self._lists = _by("numId", numbering.iterfind("{*}num"))
        self._list_formats = _by("abstractNumId", numbering.iterfind("{*}abstractNum"))
        # Lists of one format count on from each other, unless one has a start of its own.
        self._counts: dict[str, dict[int, int]] = {}  # for each format, the latest number at each depth
        self._restarts = {
            (name, attribute(level, "ilvl")): _value(level, "startOverride")
            for name, instance in self._lists.items()
            for level in instance.iterfind("{*}lvlOverride")
        }
        self._initial = ""  # a drop cap, which Word keeps as a paragraph of its own

    def blocks(self, parent: Element) -> Iterator[Block]:
        for child in parent:
            tag = tag_of(child)
            if tag == "p":
                yield from self._paragraph(child)
            elif tag == "tr":
                row = list(self.blocks(child))
                join_row(row, len(child.findall("{*}tc")))
                yield from row
            elif (
                tag not in _UNREAD and _value(child, "sdtPr/docPartObj/docPartGallery") != "Table of Contents"
            ):
                yield from self.blocks(child)

    def _paragraph(self, paragraph: Element) -> Iterator[Block]:
        style = _value(paragraph, "pPr/pStyle")
        sources = [paragraph, *self._lineage(style)]
        name = (_value(self._styles.get(style), "name") or style).lower()
        if re.fullmatch(r"toc ?(\d|heading)|contents (\d|heading)", name):
            return
        following: list[Block] = []
        text = self._initial + self._text(paragraph, following)
        self._initial = ""
        if attribute(paragraph.find("{*}pPr/{*}framePr"), "dropCap") in ("drop", "margin"):
            self._initial = text
            return
        label = self._label(sources)
        level = _heading_level(name, sources)
        if name == "title":
            self.title = self.title or tidied(text)
        if text.strip() or level:
            yield Block(tidied(f"{label or ''} {text}"), level, item=label is not None)
        yield from following

    def _lineage(self, style: str) -> list[Element]:
        """A style, and those that it is based on."""
        lineage: list[Element] = []
        while style in self._styles and self._styles[style] not in lineage:
            lineage.append(self._styles[style])
            style = _value(lineage[-1], "basedOn")
        return lineage

    def _text(self, parent: Element, following: list[Block]) -> str:
        """Adds to `following` the text boxes and the notes that are anchored in the text."""
        parts = []
        for child in parent:
            tag = tag_of(child)
            if tag == "t":
                parts.append(re.sub("[\n\r]", " ", child.text or ""))
            elif tag == "br":
                parts.append(" " if attribute(child, "type") in ("page", "column") else "\n")
            elif tag in _CHARACTERS:
                parts.append(_CHARACTERS[tag])
            elif tag == "txbxContent":
                following.extend(self.blocks(child))
            elif tag in self._notes:
                note = self._notes[tag].pop(attribute(child, "id"), [])
                following.extend(Block(block.text, note=True) for block in self.blocks(note))
            elif tag == "r":
                parts.append(self._run(child, following))
            elif tag not in _UNREAD:
                parts.append(self._text(child, following))
        return "".join(parts)

    def _run(self, run: Element, following: list[Block]) -> str:
        sources = [run, *self._lineage(_value(run, "rPr/rStyle"))]
        hiding = [found for source in sources for found in source.iterfind("{*}rPr/{*}vanish")]
        if hiding and attribute(hiding[0], "val") not in ("0", "false", "off"):
            return ""
        text = self._text(run, following)
        return RAISE + text + LOWER if _inherited(sources, "rPr/vertAlign") == "superscript" else text

    def _label(self, sources: list[Element]) -> str | None:
        """The number that Word puts before a paragraph. It is empty for a bullet, and None outside a list."""
        name = _inherited(sources, "pPr/numPr/numId")
        if name in ("", "0"):
            return None
        shared = _value(self._lists.get(name), "abstractNumId")
        definition = self._list_formats.get(shared)
        levels = {} if definition is None else _by("ilvl", definition.iterfind("{*}lvl"))
        depth = whole_number(_inherited(sources, "pPr/numPr/ilvl"), 0)
        own = levels.get(str(depth))
        counts = {at: count for at, count in self._counts.get(shared, {}).items() if at <= depth}
        following = counts[depth] + 1 if depth in counts else whole_number(_value(own, "start"), 1)
        counts[depth] = whole_number(self._restarts.pop((name, str(depth)), None), following)
        self._counts[shared] = counts

        def number(placeholder: re.Match[str]) -> str:
            at = int(placeholder[1]) - 1
            form = _value(levels.get(str(at)), "numFmt")
            return "" if form == "none" else list_number(counts.get(at, 1), form.endswith("Letter"))

        return (
            "" if _value(own, "numFmt") == "bullet" else re.sub(r"%([1-9])", number, _value(own, "lvlText"))
        )


def _inherited(sources: list[Element], path: str) -> str:
    return next(filter(None, (_value(source, path) for source in sources)), "")


def _heading_level(style_name: str, sources: list[Element]) -> int:
    if style_name == "title":
        return 1
    if named := re.fullmatch(r"heading ?([1-9])", style_name):
        return int(named[1])
    outline = whole_number(_inherited(sources, "pPr/outlineLvl"), _BODY_LEVEL)
    return outline + 1 if 0 <= outline < _BODY_LEVEL else 0
