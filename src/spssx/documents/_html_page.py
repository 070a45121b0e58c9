"""Parses HTML or XHTML as a browser would, and finds the elements that are no part of its text."""

import html
import re
from collections.abc import Callable, Iterator
from functools import lru_cache

import tinycss2
import webencodings
from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from spssx._errors import InputError
from spssx._text_file import decode_text, unicode_encoding
from spssx.documents._document import is_page_number, letters_of

_VOID = frozenset(
    ["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "wbr"]
)
_SELF_CLOSING = re.compile(r"<([A-Za-z][\w:-]*+)((?:[^<>\"'/]|/(?!>)|\"[^\"<]*\"|'[^'<]*')*+)/>")
_CDATA = re.compile(r"<!\[CDATA\[((?:(?!\]\]>|<!\[CDATA\[).)*+)\]\]>", re.DOTALL)
_CHARSET = re.compile(rb"<(?:\?xml[^<>]*encoding|meta[^<>]*charset)\s*=\s*[\"']?\s*([\w-]+)", re.IGNORECASE)


def _any_of(attribute: str, words: str) -> str:
    return ", ".join(f'[{attribute}~="{word}"]' for word in words.split())


_NEVER_READ = ", ".join(
    [
        "script, style, title, template, noscript, noframes, iframe, svg, canvas, audio, video, nav, dialog",
        "button, select, textarea, rt, rp, del, annotation, annotation-xml",
        '[hidden], [aria-hidden="true"], sup > a[href*="#"]',
        _any_of("role", "navigation search doc-toc doc-pagelist doc-noteref doc-backlink"),
        _any_of("role", "doc-pageheader doc-pagefooter"),
        _any_of(r"epub\:type", "toc landmarks page-list noteref backlink"),
        _any_of("class", "fnanchor footnote-ref footnote-back sdfootnoteanc sdfootnotesym"),
        _any_of("class", "headerlink mw-editsection skip-link running-head running-header runninghead"),
        'div[title="header"], div[title="footer"]',  # LibreOffice's running heads
    ]
)
_PAGE_BREAKS = r'[role~="doc-pagebreak"], [epub\:type~="pagebreak"]'
_PAGE_NUMBERS = '[class*="page" i]'
_HEADINGS = "h1, h2, h3, h4, h5, h6"
_BANNERS = "header, div#header"
_AROUND_A_SITE = ", ".join(
    [_BANNERS, "footer, div#footer, aside", _any_of("role", "banner contentinfo complementary")]
)
_MENUS = ", ".join(
    _any_of(name, "nav navbar navigation menu breadcrumb breadcrumbs sidebar toc footer")
    for name in ("class", "id")
)
NOTES = ", ".join(
    [
        _any_of(r"epub\:type", "footnote footnotes endnote rearnote"),
        _any_of("role", "doc-footnote doc-endnote"),
        _any_of("class", "footnote footnotes sdfootnote"),
    ]
)


def parse_html(data: bytes, where: str, language: str | None) -> LexborHTMLParser:
    """XHTML is first spelt as HTML, in which `<title/>` would take in all that follows it."""
    text = _decoded(data, where, language)
    text = _CDATA.sub(lambda found: html.escape(found[1], quote=False), text)
    text = _SELF_CLOSING.sub(_opened_and_closed, text)
    try:
        return LexborHTMLParser(text)
    except SelectolaxError:
        raise InputError(f"{where} cannot be read as HTML; save it again from a browser.") from None


def _opened_and_closed(tag: re.Match[str]) -> str:
    return tag[0] if tag[1].lower() in _VOID else f"<{tag[1]}{tag[2]}></{tag[1]}>"


def _decoded(data: bytes, where: str, language: str | None) -> str:
    """An editor that saves a page as Unicode leaves its old declaration in, so the bytes count for more."""
    label = _CHARSET.search(data[:8192])
    declared = webencodings.lookup(label[1].decode()) if label else None
    is_unicode = unicode_encoding(data) or (
        not data.isascii() and data.decode("utf-8", "ignore").encode() == data
    )
    if declared and not is_unicode and not declared.name.startswith(("utf-", "replacement")):
        return declared.codec_info.decode(data, "replace")[0]
    return decode_text(data, where, language)


def unread_elements(page: LexborHTMLParser, linked_style: Callable[[str], str]) -> set[LexborNode]:
    """Scripts, navigation, page numbers, the marks of notes, and whatever its styles hide."""
    unread = _hidden_by_styles(page, linked_style) | set(page.css(_NEVER_READ))
    unread.update(node for node in page.css(_PAGE_BREAKS) if len(node.text().split()) <= 2)
    unread.update(node for node in page.css(_PAGE_NUMBERS) if _is_page_number(node))
    unread.update(node for node in _margins(page) if is_page_number(node.text().strip()))
    for link in page.css('a[href*="#"]'):
        mark = link.text().strip()
        is_raised = link.css_first("sup") is not None and len(mark) <= 4
        if is_raised or re.fullmatch(r"\[\w{1,3}\]|\(\d{1,3}\)|[*†‡↩↑^]+\W?", mark):
            unread.add(link)
    return unread


def running_heads(page: LexborHTMLParser, title: str) -> set[LexborNode]:
    """The headers and footers that say no more than their book's title, and perhaps a page's number."""
    return {node for node in _margins(page) if letters_of(node.text()) == letters_of(title)}


def _margins(page: LexborHTMLParser) -> list[LexborNode]:
    """Headers and footers, but for those that open a chapter."""
    return [node for node in page.css("body > header, footer") if not node.css_first(_HEADINGS)]


def _is_page_number(node: LexborNode) -> bool:
    named = re.search(r"(?i)page[-_]?(?:num|no\b|break|mark)", node.attributes.get("class") or "")
    return bool(named) and is_page_number(node.text().strip())


def site_furniture(page: LexborHTMLParser) -> set[LexborNode]:
    """What surrounds the text of a web page: all but its main part, or else banners, footers and menus."""
    furniture = {node for node in page.css(_MENUS) if _is_mostly_links(node)}
    notes = set(page.css(NOTES))
    titled = _headers_of_the_text(page)
    for node in page.css(_AROUND_A_SITE):
        within_text = any(each.tag in ("article", "main", "section", "blockquote") for each in _lineage(node))
        is_menu = _is_mostly_links(node) and not node.css_first(_HEADINGS)
        if (is_menu or not within_text) and node not in notes and node not in titled:
            furniture.add(node)
    mains = [node for node in page.css('main:not([hidden]), [role="main"]') if node.text().strip()]
    if mains:
        furniture.update(_all_but(mains[0]) - notes)
    titles = page.css("h1")
    if titles and all(furniture.intersection(_lineage(title)) for title in titles):
        # A page's only title may stand in its banner, whose other contents stay unread.
        lineage = list(_lineage(titles[0]))
        outermost = [node for node in lineage if node in furniture][-1]
        furniture.difference_update(lineage)
        furniture.update(_all_but(titles[0], within=outermost))
    return furniture


def _headers_of_the_text(page: LexborHTMLParser) -> set[LexborNode]:
    """Those with a heading that is the page's title or a chapter's, and not the name of a site."""
    title = page.css_first("head > title")
    headings = [
        (header, heading)
        for header in page.css(_BANNERS)
        if (heading := header.css_first(_HEADINGS)) and not _is_mostly_links(header)
    ]
    shapes = [(header.parent and header.parent.tag, heading.tag) for header, heading in headings]
    own = {header for header, _ in headings[1:]}
    if headings:
        first, heading = headings[0]
        is_title = title is not None and heading.text().split() == title.text().split()
        if is_title or shapes[0] in shapes[1:]:
            own.add(first)
    return own


def _is_mostly_links(node: LexborNode) -> bool:
    linked = sum(len(link.text(strip=True)) for link in node.css("a[href]"))
    return 2 * linked > len(node.text(strip=True))


def _lineage(node: LexborNode | None) -> Iterator[LexborNode]:
    while node is not None and node.tag != "body":
        yield node
        node = node.parent


def _all_but(kept: LexborNode, within: LexborNode | None = None) -> set[LexborNode]:
    others: set[LexborNode] = set()
    for node in _lineage(kept):
        if node.parent is None or (within is not None and node.mem_id == within.mem_id):
            break
        others.update(each for each in node.parent.iter(include_text=True) if each.mem_id != node.mem_id)
    return others


def _hidden_by_styles(page: LexborHTMLParser, linked_style: Callable[[str], str]) -> set[LexborNode]:
    """A later rule wins, whatever its specificity."""
    sheets = [
        node.text() if node.tag == "style" else linked_style(node.attributes.get("href") or "")
        for node in page.css('style, link[rel~="stylesheet"]')
        if node.attributes.get("media") != "print" and not any(up.tag == "noscript" for up in _lineage(node))
    ]
    hidden: set[LexborNode] = set()
    for selector, hides in (rule for sheet in sheets for rule in _display_rules(sheet)):
        try:
            if hides:
                hidden.update(page.css(selector))
            elif hidden:
                hidden.difference_update(page.css(selector))
        except SelectolaxError:  # a browser, too, passes over a selector that it does not know
            continue
    for node in page.css("[style]"):
        own = _hides(node.attributes.get("style") or "")
        if own:
            hidden.add(node)
        elif own is not None:
            hidden.discard(node)
    return hidden


@lru_cache(maxsize=8)  # the files of a book share their style sheets
def _display_rules(sheet: str) -> list[tuple[str, bool]]:
    rules = [rule for rule in tinycss2.parse_stylesheet(sheet) if rule.type == "qualified-rule"]
    try:
        found = [
            (tinycss2.serialize(rule.prelude), _hides(tinycss2.serialize(rule.content))) for rule in rules
        ]
    except RecursionError:
        return []
    return [(selector.strip(), hides) for selector, hides in found if hides is not None]


def _hides(declarations: str) -> bool | None:
    """None if they say nothing of whether an element is shown."""
    values = re.findall(r"(?<![\w-])(?:display|visibility)\s*:\s*([a-z-]+)", declarations.lower())
    return bool({"none", "hidden"}.intersection(values)) if values else None
