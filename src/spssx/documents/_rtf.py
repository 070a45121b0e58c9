"""Rich Text Format.

striprtf knows which groups hold no text, and what each special character and character set is. Its own
conversion is not used, because that drops headings and notes, and keeps hidden and deleted text.
"""

import codecs
import re
from dataclasses import dataclass, field, replace

from striprtf.striprtf import charset_map, destinations, specialchars

from spssx.documents._document import LOWER, RAISE, Block, Document, join_row, one_line, tidied
from spssx.documents._refusals import damaged

_TOKEN = re.compile(
    rb"\\(?P<word>[a-zA-Z]{1,32})(?P<number>-?\d{1,10})? ?|\\'(?P<hex>[0-9a-fA-F]{2})|\\(?P<symbol>.)"
    rb"|(?P<brace>[{}])|(?P<text>[^\\{}\r\n]+)",
    re.DOTALL,
)
_CODE_PAGES = {"mac": "mac_roman", "pc": "cp437", "pca": "cp850"}
_FIELDS = ("title", "author")
# Groups that are looked into. Only notes and the labels of list items are read aloud.
_FOLLOWED = (*_FIELDS, "info", "fonttbl", "stylesheet", "footnote", "listtext", "pntext")
_UNREAD = "unread"
_DEEPEST = 1000


@dataclass
class _Paragraph:
    parts: list[str] = field(default_factory=list)
    item: bool = False


@dataclass
class _Group:
    """The properties that hold until the closing brace."""

    paragraph: _Paragraph
    destination: str = ""
    font: int | None = None
    style: int = -1
    outline: int = 0  # a heading's level
    in_table: bool = False
    hidden: bool = False
    deleted: bool = False
    raised: bool = False
    fallback_length: int = 1  # of the characters after each Unicode one, for readers that lack Unicode
    optional: bool = False  # its first word may be one that a reader does not know


def read_rtf(data: bytes, where: str) -> Document:
    reader = _Reader(where)
    reader.read(data[max(data.find(b"{"), 0) :])
    return reader.document


class _Reader:
    def __init__(self, where: str) -> None:
        self.document = Document([])
        self._where = where
        self._groups = [_Group(_Paragraph())]
        self._code_page = "cp1252"
        self._default_font = 0
        self._font_pages: dict[int | None, str] = {}
        self._style_names: dict[int, str] = {}
        self._notes: list[Block] = []  # they follow the paragraph that cites them
        self._bytes = bytearray()  # not yet decoded, since a character may take two
        self._to_skip = 0
        self._row_start = 0
        self._cells = 0

    def read(self, data: bytes) -> None:
        position = 0
        while token := _TOKEN.search(data, position):
            position = token.end()
            if token["text"] or token["hex"]:
                self._take_bytes(token["text"] or bytes.fromhex(token["hex"].decode()))
                continue
            self._decode()
            self._to_skip = 0
            if token["word"] == b"bin":
                position += max(int(token["number"] or 0), 0)
            elif token["brace"] == b"{":
                self._open()
            elif token["brace"]:
                self._close()
                if len(self._groups) == 1:
                    return
            elif self._groups[-1].destination != _UNREAD:
                word = (token["word"] or token["symbol"]).decode("latin-1")
                self._take_word(word, int(token["number"]) if token["number"] else None)
        raise damaged(self._where, "it ends before its last closing brace")

    def _open(self) -> None:
        if len(self._groups) > _DEEPEST:
            raise damaged(self._where, f"its groups nest more than {_DEEPEST:,} deep")
        self._groups.append(replace(self._groups[-1], optional=False))

    def _close(self) -> None:
        group, outer = self._groups[-1], self._groups[-2]
        if group.destination in _FIELDS and outer.destination != group.destination:
            setattr(self.document, group.destination, one_line(_joined(group.paragraph.parts)))
        elif len(self._groups) == 2 or group.paragraph is not outer.paragraph:
            self._end_paragraph()
        self._groups.pop()

    def _take_word(self, word: str, number: int | None) -> None:
        group = self._groups[-1]
        if word == "*":
            group.optional = True
        elif word in _FOLLOWED:
            self._follow(word, group)
        elif word in destinations or group.optional:
            group.destination = _UNREAD
        elif word in ("par", "sect", "cell", "nestcell", "\n", "\r"):
            self._end_paragraph()
            self._cells += word == "cell"
        elif word == "row":
            join_row(self.document.blocks[self._row_start :], self._cells)
            self._row_start = len(self.document.blocks)
            self._cells = 0
        elif word == "u" and number is not None:
            self._write(chr(number % 0x10000))
            self._to_skip = group.fallback_length
        elif word in specialchars:
            self._write(" " if word == "page" else specialchars[word])
        else:
            self._set_encoding(word, number or 0, group)
            _set_format(word, number, group)

    def _follow(self, word: str, group: _Group) -> None:
        group.optional = False
        if word in ("listtext", "pntext"):
            group.paragraph.item = True
            return
        group.destination = word
        if word == "footnote" or word in _FIELDS:
            group.paragraph = _Paragraph()
            group.raised = False

    def _set_encoding(self, word: str, number: int, group: _Group) -> None:
        if word == "ansicpg" or word in _CODE_PAGES:
            self._code_page = _known(_CODE_PAGES.get(word, f"cp{number}")) or self._code_page
        elif word == "deff":
            self._default_font = number
        elif word == "f":
            group.font = number
        elif word == "fcharset" and number > 2:  # the lower ones stand for the document's own code page
            self._font_pages[group.font] = _known(charset_map.get(number, ""))
        elif word == "uc":
            group.fallback_length = max(number, 0)

    def _take_bytes(self, data: bytes) -> None:
        if self._groups[-1].destination != _UNREAD:
            self._bytes += data[self._to_skip :]
            self._to_skip = max(self._to_skip - len(data), 0)

    def _decode(self) -> None:
        if self._bytes:
            font = self._groups[-1].font
            page = self._font_pages.get(self._default_font if font is None else font) or self._code_page
            self._write(self._bytes.decode(page, "replace"))
            self._bytes.clear()

    def _write(self, text: str) -> None:
        group = self._groups[-1]
        if group.destination == "stylesheet":
            self._style_names[group.style] = text.strip(" ;").lower()
        elif group.destination in ("", "footnote", *_FIELDS) and not group.hidden and not group.deleted:
            group.paragraph.parts.append(RAISE + text + LOWER if group.raised else text)

    def _end_paragraph(self) -> None:
        group = self._groups[-1]
        text = tidied(_joined(group.paragraph.parts))
        style = self._style_names.get(group.style, "")
        if group.destination == "footnote":
            self._notes.append(Block(text, note=True))
        elif not re.fullmatch(r"(toc|contents) (\d|heading)", style):
            named = re.fullmatch(r"heading ([1-9])", style)
            level = int(named[1]) if named else group.outline or int(style == "title")
            self.document.blocks += [Block(text, level, group.paragraph.item), *self._notes]
            self._notes = []
            if not group.in_table and not self._cells:
                self._row_start = len(self.document.blocks)
        group.paragraph.parts = []
        group.paragraph.item = False


def _set_format(word: str, number: int | None, group: _Group) -> None:
    if word == "pard":
        group.style = -1
        group.outline = 0
        group.in_table = False
    elif word == "plain":
        group.font = None
        group.hidden = group.deleted = group.raised = False
    elif word == "s":
        group.style = number or 0
    elif word == "outlinelevel":
        group.outline = (number or 0) + 1 if (number or 0) in range(9) else 0
    elif word == "intbl":
        group.in_table = True
    elif word == "v":
        group.hidden = number != 0
    elif word == "deleted":
        group.deleted = number != 0
    elif word in ("super", "sub", "nosupersub"):
        group.raised = word == "super" and number != 0


def _joined(parts: list[str]) -> str:
    """A character past U+FFFF is written as two halves."""
    return "".join(parts).encode("utf-16", "surrogatepass").decode("utf-16", "ignore")


def _known(code_page: str) -> str:
    try:
        return codecs.lookup(code_page).name
    except LookupError:
        return ""
