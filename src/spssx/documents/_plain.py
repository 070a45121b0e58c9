"""Plain text, Markdown and SSML. Their text goes to the engine as it stands; only its divisions are found."""

import re
from itertools import pairwise

from spssx.documents._chapters import LONGEST_TITLE, is_chapter_title
from spssx.documents._document import SENTENCE_END, Block, Document, one_line

_SSML = re.compile(r"\s*(?:(?:<\?[^>]*>|<!--(?:(?!-->).)*-->)\s*)*<(?:!DOCTYPE )?(?:\w+:)?speak[\s>/]", re.S)
_FIELD = re.compile(r"([\w-]+):\s*[\"']?(.*?)[\"']?\s*")
_LINES_A_BLOCK = 20  # text without blank lines is divided at a sentence's end after so many


def is_ssml(text: str) -> bool:
    return bool(_SSML.match(text[:4000]))


def read_plain(lines: list[str], plain: bool, front_matter: bool = False) -> Document:
    from markdown_it import MarkdownIt

    document = Document([])
    if front_matter:
        lines = _without_front_matter(lines, document)
    text = "".join(line + "\n" for line in lines)
    if not plain and is_ssml(text):
        return Document([Block("", markdown=text)], ssml=True)
    # Indented text is prose here, as a centred title is.
    tokens = MarkdownIt().disable(["code", "inline"]).parse(text)
    headings: dict[int, Block] = {}
    cuts = {0, len(lines)}
    unbroken: set[int] = set()
    for index, token in enumerate(tokens):
        first, end = token.map or (0, 0)
        if token.type in ("fence", "html_block"):
            unbroken.update(range(first + 1, end))
        elif token.type == "heading_open" and not token.level:
            title = tokens[index + 1].content
            if token.markup.startswith("#") or len(title) <= LONGEST_TITLE:
                headings[first] = Block(_without_markup(title), level=int(token.tag[1]))
                cuts.update((first, end))
    cuts.update(_paragraph_starts(lines) - unbroken)
    for first, end in pairwise(sorted(cuts)):
        source = "".join(line + "\n" for line in lines[first:end])
        if not source.strip() and document.blocks:
            document.blocks[-1].markdown += source
        elif source.strip():
            document.blocks.append(headings.get(first) or Block(source.strip()))
            document.blocks[-1].markdown = source
    return document


def _without_markup(heading: str) -> str:
    from markdown_it import MarkdownIt

    parts = MarkdownIt().parseInline(heading)[0].children or []
    texts = (
        " " if part.type == "softbreak" else part.content for part in parts if part.type != "html_inline"
    )
    return one_line("".join(texts))


def _paragraph_starts(lines: list[str]) -> set[int]:
    starts = set()
    latest = 0
    for number, (before, line) in enumerate(pairwise(line.strip() for line in lines), 1):
        if not line:
            continue
        around_title = is_chapter_title(line) and SENTENCE_END.search(before)
        after_title = latest == number - 1 and is_chapter_title(before) and SENTENCE_END.search(line)
        after_sentence = number - latest >= _LINES_A_BLOCK and re.search(
            r"\b[^\W\dA-Z]{4,}[.!?]\W?\Z", before
        )
        if not before or around_title or after_title or (after_sentence and not line[0].islower()):
            starts.add(number)
            latest = number
    return starts


def _without_front_matter(lines: list[str], document: Document) -> list[str]:
    """Takes the title and the author from the YAML that may open a Markdown file."""
    if len(lines) < 3 or lines[0].rstrip() != "---" or not _FIELD.fullmatch(lines[1]):
        return lines
    end = next((at for at in range(1, len(lines)) if lines[at].rstrip() in ("---", "...")), 0)
    if not end or not all(_FIELD.fullmatch(line) or line[:1] in " -#" for line in lines[1:end]):
        return lines
    fields = {found[1].lower(): found[2] for found in map(_FIELD.fullmatch, lines[1:end]) if found}
    document.title = fields.get("title", "")
    document.author = fields.get("author", "")
    return lines[end + 1 :]
