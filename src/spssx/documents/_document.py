"""What the reader of every format gives: paragraphs in reading order, and what is known about them."""

import re
from dataclasses import dataclass, field

# A reader puts these noncharacters around a superscript, whose meaning depends on the text before it.
RAISE = "\ufdd0"
LOWER = "\ufdd1"
BULLETS = "•◦▪‣●○■□·\uf0b7\uf0a7"  # the last two are Word's, from its symbol fonts
ROMAN = r"(?=[ivxlc])c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})"
SENTENCE_END = re.compile(r"(?:[.!?…:。！？।؟]—?|—(?=[\"'”’]))[\s\"'”’»«)\]」]*\Z")

_PAGE_NUMBER = re.compile(
    rf"\W*(?:(?:page|pg|p|seite|s|página|pág|pagina|страница|стр)\W*)?(?:\d{{1,4}}|{ROMAN})"
    r"(?:\s*(?:/|of|von|de|sur|di|из)\s*\d{1,4})?\W*",
    re.IGNORECASE,
)
_SUPERSCRIPT = re.compile(f"{RAISE}([^{RAISE}{LOWER}]*){LOWER}")
_SUPERSCRIPT_DIGITS = str.maketrans("0123456789-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻")
_UNSEEN = re.compile(
    f"[\0-\x08\x0e-\x1f\x7f-\x9f\xad\u2060\ud800-\udfff\ufeff\ufffc\ufffe\uffff{RAISE}{LOWER}]"
)
_LONGEST_ROW = 600  # characters; a table with more in a row lays out a page


@dataclass
class Block:
    """A paragraph, a heading or a list's item. One with no text is passed over."""

    text: str  # a newline in it is a line break that the author asked for
    level: int = 0  # of a heading, from 1
    item: bool = False
    note: bool = False  # a footnote or an endnote
    markdown: str = ""  # the block as it stands in a text file, with the line ends after it


@dataclass(frozen=True)
class Entry:
    """A line of a table of contents."""

    title: str
    level: int
    block: int  # the index of the first block
    own_file: bool = False  # it opens one of an EPUB's files, as a chapter does at any level


@dataclass
class Document:
    blocks: list[Block]
    contents: list[Entry] = field(default_factory=list)
    title: str = ""
    author: str = ""
    cover: bytes = b""
    ssml: bool = False  # its one block is SSML


def tidied(text: str) -> str:
    """With single spaces, without invisible characters, and with its superscripts settled."""
    text = _SUPERSCRIPT.sub(_superscript, text.replace(LOWER + RAISE, ""))
    lines = (re.sub("[ \t]+", " ", line).strip() for line in _UNSEEN.sub("", text).splitlines())
    return "\n".join(line for line in lines if line)


def one_line(text: str | None) -> str:
    return " ".join(tidied(text or "").split())


def letters_of(text: str) -> str:
    """What two spellings of a title share, whatever their capitals, signs and numbers."""
    return re.sub(r"[\W\d]", "", text).casefold()


def _superscript(found: re.Match[str]) -> str:
    """Digits after a number or a unit are a power, and after a word they are a note's mark."""
    raised = found[1]
    before = found.string[max(found.start() - 8, 0) : found.start()]
    is_base = re.search(r"(?:(?<!\d)\d{1,3}|(?<![^\W\d])(?:[^\W\d]|[kcdmµn]m|ft|yd|mi|mc))\Z", before)
    if is_base and re.fullmatch(r"[-−]?\d+", raised):
        return raised.translate(_SUPERSCRIPT_DIGITS)
    if re.fullmatch(r"[\d\s,–*†‡§()\[\]-]+", raised):
        return " " * raised.endswith(" ")
    return raised


def is_page_number(text: str) -> bool:
    return len(text) < 30 and bool(_PAGE_NUMBER.fullmatch(text))


def join_row(blocks: list[Block], cells: int) -> None:
    """Makes one item of a table's row, unless its cells hold more than a short paragraph each."""
    filled = [block for block in blocks if block.text and not block.note]
    text = ", ".join(block.text for block in filled)
    if 1 < len(filled) <= cells and len(text) <= _LONGEST_ROW and not any(block.level for block in filled):
        for block in filled:
            block.text = ""
        filled[0].text = text
        filled[0].item = True


def list_number(count: int, letters: bool) -> str:
    """Roman numerals are given in digits, which sound the same."""
    return chr(ord("A") + (count - 1) % 26) if letters else str(count)


def whole_number(text: str | None, default: int) -> int:
    """Of an attribute that may be missing or malformed."""
    return int(text) if text and re.fullmatch(r"-?[0-9]{1,9}", text) else default
