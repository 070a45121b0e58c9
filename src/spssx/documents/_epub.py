"""EPUB 2 and 3: the spine gives the reading order, and the table of contents the chapters."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from urllib.parse import unquote

from spssx._errors import InputError
from spssx.documents._archive import Archive, Element, attribute, resolved, tag_of, text_at
from spssx.documents._document import Block, Document, Entry, one_line
from spssx.documents._html import PageText
from spssx.documents._html_page import parse_html, running_heads, unread_elements
from spssx.documents._refusals import damaged, locked

_LONGEST_CONTENTS_REMAINDER = 500  # characters that a page of contents may have beside its links


@dataclass(frozen=True)
class _Item:
    member: str
    media_type: str
    properties: list[str]


@dataclass(frozen=True)
class _Link:
    title: str
    level: int
    member: str
    fragment: str


def read_epub(archive: Archive, language: str | None) -> Document:
    return _Epub(archive, language).read()


class _Epub:
    def __init__(self, archive: Archive, language: str | None) -> None:
        self._archive = archive
        self._language = language
        self._name = attribute(archive.xml("META-INF/container.xml").find(".//{*}rootfile"), "full-path")
        if not self._name:
            raise damaged(archive.where, "it names no package file")
        self._package = archive.xml(self._name)
        self._title = text_at(self._package, "title")
        self._items = {
            item.get("id"): _Item(
                resolved(self._name, item.get("href", "")),
                item.get("media-type", ""),
                item.get("properties", "").split(),
            )
            for item in self._package.iterfind("{*}manifest/{*}item")
        }
        self._style = cache(self._read_style)

    def read(self) -> Document:
        spine = self._spine()
        self._refuse_drm(spine)
        blocks: list[Block] = []
        places: dict[tuple[str, str], int] = {}  # the block of each file's start, and of each id in it
        for member in spine:
            text = self._text_of(member)
            size = sum(len(block.text) for block in text.blocks)
            if member in self._guide("toc") and size < _LONGEST_CONTENTS_REMAINDER:
                continue
            for name, at in {**text.anchors, "": 0}.items():
                places[member, name] = len(blocks) + at
            blocks.extend(text.blocks)
        return Document(
            blocks,
            self._contents(places, blocks),
            title=self._title,
            author=self._authors(),
            cover=self._cover(),
        )

    def _spine(self) -> list[str]:
        members = []
        for reference in self._package.iterfind("{*}spine/{*}itemref"):
            item = self._items.get(reference.get("idref"))
            if item is None or reference.get("linear") == "no":
                continue
            if "nav" not in item.properties and not item.media_type.startswith("image/"):
                members.append(item.member)
        return list(dict.fromkeys(members))

    def _refuse_drm(self, spine: list[str]) -> None:
        """Books without DRM list their obfuscated fonts in the same file, so only the text counts."""
        references = self._archive.optional_xml("META-INF/encryption.xml").iterfind(".//{*}CipherReference")
        encrypted = {resolved("", reference.get("URI", "")) for reference in references}
        has_licence = any(name in self._archive for name in ("META-INF/rights.xml", "rights.xml"))
        is_markup = (b"<" in self._archive.read(member)[:16] for member in spine[:3])
        if encrypted.intersection(spine) or (has_licence and not all(is_markup)):
            raise locked(self._archive.where, "DRM")

    def _text_of(self, member: str) -> PageText:
        page = parse_html(self._archive.read(member), f"{self._archive.where}: {member}", self._language)
        unread = unread_elements(page, lambda link: self._style(resolved(member, link)))
        return PageText(page, unread | running_heads(page, self._title))

    def _read_style(self, member: str) -> str:
        return self._archive.read(member).decode("utf-8-sig", "replace") if member in self._archive else ""

    def _guide(self, kind: str) -> list[str]:
        links = (
            each.get("href", "") for each in self._package.iterfind(f".//{{*}}reference[@type='{kind}']")
        )
        return [resolved(self._name, link) for link in links if "#" not in link]

    def _contents(self, places: dict[tuple[str, str], int], blocks: list[Block]) -> list[Entry]:
        starts = {at for (_, fragment), at in places.items() if not fragment and at < len(blocks)}
        entries = []
        for link in list(self._nav_links()) or self._ncx_links():
            at = places.get((link.member, link.fragment), places.get((link.member, "")))
            if at is not None and at < len(blocks):
                entries.append(Entry(link.title, link.level, at, own_file=at in starts))
        listed = {entry.block for entry in entries}
        if len(listed) > 1:
            unlisted = [at for at in starts - listed if blocks[at].level == 1]
        elif sum(block.level > 0 for block in blocks) > 1:
            return []  # the headings will serve
        else:
            unlisted = list(starts - listed)
        return entries + [Entry("", 1, at, own_file=True) for at in unlisted]

    def _nav_links(self) -> Iterator[_Link]:
        for item in self._items.values():
            if "nav" not in item.properties or item.member not in self._archive:
                continue
            page = parse_html(self._archive.read(item.member), self._archive.where, self._language)
            contents = page.css_first(r'nav[epub\:type~="toc"]') or page.css_first("nav")
            for link in contents.css("a[href]") if contents else ():
                level = 0
                node = link.parent
                while node is not None:
                    level += node.tag == "li"
                    node = node.parent
                yield _link(link.text(), level, item.member, link.attributes["href"] or "")

    def _ncx_links(self) -> list[_Link]:
        for item in self._items.values():
            if item.media_type == "application/x-dtbncx+xml":
                try:
                    points = self._archive.xml(item.member).iterfind(".//{*}navPoint")
                except InputError:  # the text can be read without it
                    return []
                return [_ncx_link(point, item.member) for point in points]
        return []

    def _authors(self) -> str:
        """Translators and illustrators are creators too, with a role that says so."""
        roles = {
            meta.get("refines"): one_line(meta.text)
            for meta in self._package.iterfind(".//{*}meta[@property='role']")
        }
        return ", ".join(
            one_line(creator.text)
            for creator in self._package.iterfind(".//{*}creator")
            if (attribute(creator, "role") or roles.get(f"#{creator.get('id')}", "aut")) == "aut"
        )

    def _cover(self) -> bytes:
        images = {name: item for name, item in self._items.items() if item.media_type.startswith("image/")}
        named = attribute(self._package.find(".//{*}meta[@name='cover']"), "content")
        candidates = [item for item in images.values() if "cover-image" in item.properties]
        candidates += [item for name, item in images.items() if name == named]
        candidates += [item for name, item in images.items() if "cover" in f"{name} {item.member}".lower()]
        for item in candidates:
            if item.member in self._archive and "svg" not in item.media_type:
                return self._archive.read(item.member, markup=False)
        return b""


def _ncx_link(point: Element, source: str) -> _Link:
    level = 1 + sum(tag_of(outer) == "navPoint" for outer in point.iterancestors())
    return _link(text_at(point, "text"), level, source, attribute(point.find("{*}content"), "src"))


def _link(title: str, level: int, source: str, href: str) -> _Link:
    return _Link(one_line(title), level, resolved(source, href), unquote(href.partition("#")[2]))
