"""The ZIP archive of XML files that EPUB, DOCX and ODT all are. Nothing is unpacked onto the disk."""

import posixpath
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import unquote

from lxml import etree

from spssx._errors import InputError
from spssx.documents._document import one_line
from spssx.documents._refusals import damaged, locked

Element: TypeAlias = Any  # of lxml, which has no type annotations

_MARKUP_SUFFIXES = (".xml", ".xhtml", ".html", ".htm")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError)


class Archive:
    def __init__(self, file: zipfile.ZipFile, where: str, markup_limit: int) -> None:
        self.where = where
        self._file = file
        self._members = {_folded(member.filename): member for member in file.infolist()}
        self._markup_limit = markup_limit
        self._markup_read = 0
        sizes = (each.file_size for name, each in self._members.items() if name.endswith(_MARKUP_SUFFIXES))
        self._require_room(sum(sizes))

    def __contains__(self, name: str) -> bool:
        return _folded(name) in self._members

    def read(self, name: str, markup: bool = True) -> bytes:
        if name not in self:
            raise damaged(self.where, f"it lacks {name}")
        member = self._members[_folded(name)]
        if member.flag_bits & 1:
            raise locked(self.where, "a password")
        # Python puts no bound on what the other methods unpack, and these formats allow none of them.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(self.where, f"{name} is packed in a way that its format does not allow")
        if markup:
            self._markup_read += member.file_size
            self._require_room(self._markup_read)
        try:
            with self._file.open(member) as file:
                return file.read(member.file_size + 1)  # no more, even if the stated size is false
        except (*_ZIP_ERRORS, OSError, ValueError):
            raise damaged(self.where, f"{name} cannot be unpacked") from None

    def xml(self, name: str) -> Element:
        """The root element. No entity is expanded, and no DTD is loaded."""
        parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
        )
        try:
            root = etree.fromstring(self.read(name).lstrip(), parser)
        except etree.XMLSyntaxError as error:
            raise damaged(self.where, f"{name}, line {error.lineno}, is not well-formed XML") from None
        etree.strip_elements(root, etree.Entity, with_tail=False)
        return root

    def optional_xml(self, name: str) -> Element:
        """An empty element stands in for a file that is absent."""
        return self.xml(name) if name in self else etree.Element("absent")

    def _require_room(self, size: int) -> None:
        if size > self._markup_limit:
            raise _too_large(self.where, "its text unpacks", size, self._markup_limit)


@contextmanager
def open_archive(path: Path, limit: int, markup_limit: int) -> Iterator[Archive]:
    try:
        file = zipfile.ZipFile(path)
    except _ZIP_ERRORS:
        raise damaged(str(path), "its ZIP archive is cut short or corrupt") from None
    with file:
        size = sum(member.file_size for member in file.infolist())
        if size > limit:
            raise _too_large(str(path), "it unpacks", size, limit)
        yield Archive(file, str(path), markup_limit)


def resolved(source: str, link: str) -> str:
    """The member that a link in the member `source` names, without its fragment."""
    target = unquote(link.partition("#")[0])
    if not target:
        return source
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(source), target)).lstrip("/")


def tag_of(element: Element) -> str:
    """Without its namespace, which differs between the editions of a format."""
    return element.tag.rpartition("}")[2]


def attribute(element: Element | None, name: str) -> str:
    """In whichever namespace. It is empty if the element or the attribute is absent."""
    for key, value in () if element is None else element.items():
        if key.rpartition("}")[2] == name:
            return value
    return ""


def text_at(element: Element, tag: str) -> str:
    """The text of the first descendant that has this tag."""
    return one_line(element.findtext(f".//{{*}}{tag}"))


def _folded(name: str) -> str:
    """Links often differ from the names of their files in ways that Windows and macOS ignore."""
    return unicodedata.normalize("NFC", name.replace("\\", "/")).casefold()


def _too_large(where: str, what: str, size: int, limit: int) -> InputError:
    return InputError(
        f"{where}: {what} to {-(-size // 10**6):,} MB, and the limit is {limit // 10**6} MB; split it."
    )
