"""Tells a file's format from its first bytes, and reads it. Each format's libraries load only for it."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from spssx._errors import InputError
from spssx._text_file import unicode_encoding
from spssx.documents._refusals import damaged, locked

if TYPE_CHECKING:
    from spssx.documents._document import Document

MAX_UNPACKED_BYTES = 500_000_000  # of all that an archive holds, and of an RTF file
MAX_MARKUP_BYTES = 50_000_000  # of an archive's text and markup, and of a web page or a text file

Format = Literal["archive", "html", "pdf", "rtf", "markdown", "text"]

_WEB_PAGE = re.compile(r"\s*(?:<\?xml[^>]*>\s*|<!--(?:(?!-->).)*-->\s*)*<(?:!doctype\s+)?html\b", re.I | re.S)
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # Word's old format, which also wraps a DOCX that has a password
_BINARY_FORMATS = {".epub": "an EPUB", ".docx": "a DOCX", ".odt": "an ODT", ".pdf": "a PDF"}


def format_of(path: Path) -> Format:
    """A pipe or a device is text, since looking at it would use it up."""
    if path.exists() and not path.is_file() and not path.is_dir():
        return "text"
    with path.open("rb") as file:
        start = file.read(4096)
    suffix = path.suffix.lower()
    if start.startswith(b"PK\x03\x04"):
        return "archive"
    if re.match(rb"%PDF-\d", start) or (suffix == ".pdf" and b"%PDF-" in start):
        return "pdf"
    if start.startswith(_COMPOUND_FILE) and suffix == ".docx":
        raise locked(str(path), "a password, or is an old .doc file by another name")
    if start.startswith(_COMPOUND_FILE):
        raise InputError(f"{path} is in an old format of Microsoft Office; save it as DOCX.")
    if start[60:68] == b"BOOKMOBI":
        raise InputError(f"{path} is a Kindle book; use its EPUB edition.")
    if suffix in _BINARY_FORMATS:
        raise damaged(str(path), f"it does not start as {_BINARY_FORMATS[suffix]} file does")
    text = start.decode(unicode_encoding(start) or "utf-8", "ignore").lstrip("\ufeff")
    if text.lstrip().startswith("{\\rtf"):
        return "rtf"
    if suffix in (".md", ".markdown"):
        return "markdown"
    if suffix in (".html", ".htm", ".xhtml"):
        from spssx.documents._plain import is_ssml

        return "text" if is_ssml(text) else "html"
    return "html" if suffix != ".txt" and _WEB_PAGE.match(text) else "text"


def read_document(path: Path, language: str | None, plain: bool = False) -> "Document":
    """`language` tells the code page of text that is not Unicode, and `plain` takes SSML for text."""
    kind = format_of(path)
    if kind == "archive":
        return _read_archive(path, language)
    if kind == "pdf":
        from spssx.documents._pdf import read_pdf

        return read_pdf(path)
    limit = MAX_UNPACKED_BYTES if kind == "rtf" else MAX_MARKUP_BYTES
    if path.stat().st_size > limit:
        raise InputError(f"{path} is larger than the {limit // 10**6} MB that such a file may be; split it.")
    if kind == "rtf":
        from spssx.documents._rtf import read_rtf

        return read_rtf(path.read_bytes(), str(path))
    if kind == "html":
        from spssx.documents._html import read_web_page

        return read_web_page(path.read_bytes(), str(path), language)
    from spssx._text_stream import stream_lines
    from spssx.documents._plain import read_plain

    with path.open("rb") as file:
        lines = list(stream_lines(file, str(path), language))
    return read_plain(lines, plain, front_matter=kind == "markdown")


def _read_archive(path: Path, language: str | None) -> "Document":
    from spssx.documents._archive import open_archive

    with open_archive(path, MAX_UNPACKED_BYTES, MAX_MARKUP_BYTES) as archive:
        if "META-INF/container.xml" in archive:
            from spssx.documents._epub import read_epub

            return read_epub(archive, language)
        if "content.xml" in archive:
            from spssx.documents._odt import read_odt

            return read_odt(archive)
        if "_rels/.rels" in archive or "word/document.xml" in archive:
            from spssx.documents._docx import read_docx

            return read_docx(archive)
    raise InputError(f"{path} is a ZIP archive, but not EPUB, DOCX or ODT; unpack it and name a file in it.")
