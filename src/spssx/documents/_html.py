"""The paragraphs of a web page, or of one file of an EPUB."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from selectolax.lexbor import LexborHTMLParser, LexborNode

from spssx.documents._document import (
    LOWER,
    RAISE,
    Block,
    Document,
    join_row,
    list_number,
    one_line,
    tidied,
    whole_number,
)
from spssx.documents._html_page import NOTES, parse_html, site_furniture, unread_elements

_BLOCK_TAGS = re.compile(
    "address|article|aside|blockquote|body|caption|center|d[dlt]|details|div|fieldset|figcaption|figure|footer"
    "|form|h[1-6r]|header|hgroup|legend|li|main|menu|[ou]l|p|pre|section|summary|table|t[dhr]"
)
_LINKS_IN_A_MENU = 3  # so many paragraphs in a row that are nothing but links are navigation


@dataclass
class _Context:
    """What an open element, and those around it, say of the text inside."""

    level: int = 0
    item: bool = False
    note: bool = False
    preformatted: bool = False
    linked: bool = False  # to another place in the same book or site
    first_block: int = 0
    count: int = 0  # of an ordered list: the number of its latest item


def read_web_page(data: bytes, where: str, language: str | None) -> Document:
    page = parse_html(data, where, language)
    text = PageText(page, unread_elements(page, lambda link: "") | site_furniture(page))
    title = page.css_first("head > title")
    author = page.css_first('meta[name="author" i]')
    return Document(
        text.blocks,
        title=one_line(title.text() if title else ""),
        author=one_line(author.attributes.get("content") if author else ""),
    )


class PageText:
    """Walks without recursion, since tags that are never closed can nest a page thousands deep."""

    def __init__(self, page: LexborHTMLParser, unread: set[LexborNode]) -> None:
        self.blocks: list[Block] = []
        self.anchors: dict[str, int] = {}  # for each id, the block in which or before which it stands
        self._unread = {node for node in unread if node.tag not in ("html", "body")}
        self._notes = set(page.css(NOTES))
        self._open = [_Context()]
        self._parts: list[str] = []
        self._label = ""
        self._links = 0
        self._has_unlinked_text = False
        self._links_in_blocks: list[int] = []  # 0 for a block that has words outside its links
        pending = [(page.body, True)] if page.body else []
        while pending:
            node, entering = pending.pop()
            if not entering:
                self._leave(node)
            elif self._enter(node):
                pending.append((node, False))
                pending.extend((child, True) for child in reversed(list(node.iter(include_text=True))))
        self._blank_menus()

    def _enter(self, node: LexborNode) -> bool:
        """Whether the node's children are to be read."""
        if node in self._unread:
            for inner in node.css("[id], a[name]") if node.is_element_node else ():
                self._note_anchor(inner)
            return False
        if node.is_text_node:
            self._write(node.text_content or "")
        if not node.is_element_node:
            return False
        tag = node.tag or ""
        outer = self._open[-1]
        context = replace(outer, count=0)
        if _BLOCK_TAGS.fullmatch(tag):
            self._end_block()
            context.note |= node in self._notes
        context.first_block = len(self.blocks)
        self._note_anchor(node)
        self._apply(node, tag, context)
        self._open.append(context)
        return True

    def _apply(self, node: LexborNode, tag: str, context: _Context) -> None:
        attributes = node.attributes
        if re.fullmatch("h[1-6]", tag):
            context.level = int(tag[1])
        elif attributes.get("role") == "heading":
            context.level = max(whole_number(attributes.get("aria-level"), 2), 1)
        elif tag == "ol":
            context.count = whole_number(attributes.get("start"), 1) - 1
        elif tag == "li" and not context.note:
            context.item = True
            self._number_item(node)
        elif tag == "pre":
            context.preformatted = True
        elif tag == "hr":
            self._parts.append("* * *")
        elif tag == "br":
            self._parts.append("\n")
        elif tag == "sup":
            self._parts.append(RAISE)
        elif tag == "img":  # a picture may stand for a title, or for a chapter's first letter
            description = attributes.get("alt") or ""
            heading = node.parent if context.level else None
            if len(description) == 1 or (heading and not heading.text().strip()):
                self._write(description)
        elif tag == "a" and attributes.get("href") and not re.match(r"\w+:|//", attributes["href"] or ""):
            context.linked = True
            self._links += 1

    def _number_item(self, item: LexborNode) -> None:
        if item.parent and item.parent.tag == "ol":
            outer = self._open[-1]
            outer.count = whole_number(item.attributes.get("value"), outer.count + 1)
            self._label = list_number(outer.count, item.parent.attributes.get("type") in ("a", "A")) + ". "

    def _leave(self, node: LexborNode) -> None:
        if node.tag == "sup":
            self._parts.append(LOWER)
        if _BLOCK_TAGS.fullmatch(node.tag or ""):
            self._end_block()
        if node.tag == "li":
            self._label = ""
        context = self._open.pop()
        if node.tag == "tr":
            join_row(self.blocks[context.first_block :], len(list(node.iter())))

    def _note_anchor(self, node: LexborNode) -> None:
        for name in node.id, node.attributes.get("name"):
            if name:
                self.anchors.setdefault(name, len(self.blocks))

    def _write(self, text: str) -> None:
        context = self._open[-1]
        self._parts.append(text if context.preformatted else re.sub("[ \t\n\r\f]+", " ", text))
        if not context.linked and re.search(r"[^\W\d]", text):
            self._has_unlinked_text = True

    def _end_block(self) -> None:
        context = self._open[-1]
        text = "".join(self._parts)
        for paragraph in [text] if context.level else re.split(r"\n\s*\n", text):
            if paragraph := tidied(paragraph):
                self.blocks.append(Block(self._label + paragraph, context.level, context.item, context.note))
                is_prose = self._has_unlinked_text or context.level
                self._links_in_blocks.append(0 if is_prose else self._links)
                self._label = ""
        self._parts = []
        self._links = 0
        self._has_unlinked_text = False

    def _blank_menus(self) -> None:
        """Leaves out a table of contents or a menu that only its links mark as one, with its heading."""
        for linked, group in groupby(range(len(self.blocks)), lambda at: self._links_in_blocks[at] > 0):
            run = list(group)
            if not linked or sum(self._links_in_blocks[at] for at in run) < _LINKS_IN_A_MENU:
                continue
            ends_section = run[-1] + 1 == len(self.blocks) or self.blocks[run[-1] + 1].level
            if run[0] and self.blocks[run[0] - 1].level and ends_section:
                run.append(run[0] - 1)
            for at in run:
                self.blocks[at].text = ""
