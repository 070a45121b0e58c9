"""The text of SSML or Markdown as a reader sees it, for subtitles.

The engine places words by their characters in the source, so markup is not cut out: each of its characters
is replaced by `HIDDEN`.
"""

import html
import re

HIDDEN = "\0"

_ENTITY = re.compile(r"&#?\w{1,32};")
_SSML = re.compile(
    r"<!\[CDATA\[(?P<text>.*?)\]\]>|<!--.*?-->|<\?.*?\?>"
    r"|<(?P<unspoken>(?:\w+:)?(?:metadata|desc))(?:\s[^>]*)?(?<!/)>.*?</(?P=unspoken)\s*>"
    r"|</?(?:\w+:)?(?P<tag>[!\w-]+)(?:[^>\"']|\"[^\"]*\"|'[^']*')*+>|(?P<entity>&#?\w+;)",
    re.DOTALL,
)
_PARTING_TAGS = ("break", "p", "s", "paragraph", "sentence", "w", "token", "br", "hr", "div", "li")
_FENCE = re.compile(r"^[ \t]*(?:```|~~~)[\w +`~-]*$", re.MULTILINE)
_CODE_SPAN = re.compile(r"(?<![\w`])`(?P<text>[^`\n]{1,300})`")
_TABLE_ROW = re.compile(r"^[ \t]*\|.*", re.MULTILINE)
_HTML_NAMES = "a|b|i|u|em|strong|code|kbd|sub|sup|span|img|p|br|hr|div|li|ul|ol|h[1-6]|details|summary"
# A tag that stands alone in a sentence, as in "type <b> here", is the sentence's subject and stays.
_HTML_TAG = re.compile(
    rf"</(?:{_HTML_NAMES})>|<(?:{_HTML_NAMES})\s[^<>\n]{{0,1000}}\"\s*/?>|<[bh]r\s*/?>"
    rf"|<({_HTML_NAMES})>(?=(?s:.{{0,2000}}?)</\1>)|^[ \t]*<(?:{_HTML_NAMES})>",
    re.MULTILINE,
)
# Of each match, all is hidden but the group "text".
_MARKDOWN = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"\x1b\[[\d;]*[mK]",
        r"<!--(?s:.{0,1000}?)-->",
        r"^[ \t]*[-=*_|:][-=*_|: \t]{2,}$",
        r"^(?:[ \t]*>(?!=| *\d))+",
        r"^[ \t\0]*#{1,6} (?P<text>.*?)(?: #+ *)?$",
        r"^[ \t\0]*[-*+•◦▪‣][ \t](?:\[ \] )?",
        r"(?<!\w)!?\[(?P<text>[^\[\]]{0,300})\]"
        r"(?:\([^\s()]*(?:\([^\s()]*\)[^\s()]*)?(?: [\"'].*?[\"'])?\)|\[\D[^\]\n]*\])",
        r"(?<![^\W\d])`+|`+(?![^\W\d])",
    )
]
_EMPHASIS = re.compile(
    r"(?<![^\W_])(?<![\\*])(\*{1,3}|_{1,3}|~~)(?=[^\s*])(?P<text>(?:(?!\1|\n\n)(?s:.)){1,2000}?)(?<![\s\\])\1(?![^\W_]|\*)"
    r"|(?<=[^\W\d])\*\*(?=[^\W\d])"
)
_ESCAPE = re.compile(r"\\(?=[*_#\[\]()<>`.!-])")


def without_markup(source: str, ssml: bool) -> str:
    """As long as `source`. The engine follows Markdown within SSML too."""
    if ssml:
        source = _SSML.sub(_shown_of_ssml, source)
    parts = []
    end = 0
    fenced = False
    for fence in _FENCE.finditer(source):
        between = source[end : fence.start()]
        parts += [between if fenced else _without_markdown(between), HIDDEN * len(fence[0])]
        end = fence.end()
        fenced = not fenced
    return "".join(parts) + (source[end:] if fenced else _without_markdown(source[end:]))


def _shown_of_ssml(found: re.Match[str]) -> str:
    if found["entity"]:
        return _decoded(found)
    return _blank(found[0], found["tag"]) if found["tag"] else _only_text(found)


def _without_markdown(prose: str) -> str:
    source = _CODE_SPAN.sub(lambda span: _only_text(span, stand_in="x"), prose)
    for pattern in _MARKDOWN:
        source = pattern.sub(_only_text, source)
    source = _HTML_TAG.sub(lambda tag: _blank(tag[0], re.findall(r"\w+", tag[0])[0]), source)
    source = _TABLE_ROW.sub(lambda row: row[0].replace("|", " "), source)
    for _ in range(2):  # one emphasis may lie within another
        source = _EMPHASIS.sub(_only_text, source)
    shown = list(_ENTITY.sub(_decoded, _ESCAPE.sub(HIDDEN, source)))
    for span in _CODE_SPAN.finditer(prose):  # nothing in code is markup, so letters stood in for it
        shown[span.start("text") : span.end("text")] = span["text"]
    return "".join(shown)


def _only_text(found: re.Match[str], stand_in: str = "") -> str:
    text = found.groupdict().get("text") or ""
    before = found.start("text") - found.start() if text else 0
    return (HIDDEN * before + (stand_in * len(text) or text)).ljust(len(found[0]), HIDDEN)


def _blank(tag: str, name: str) -> str:
    return (" " if name in _PARTING_TAGS else "").ljust(len(tag), HIDDEN)


def _decoded(entity: re.Match[str]) -> str:
    return html.unescape(entity[0]).ljust(len(entity[0]), HIDDEN)
