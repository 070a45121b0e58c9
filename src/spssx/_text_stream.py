"""Users' text, decoded as it arrives, for input that may be endless."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator

from spssx._errors import InputError
from spssx._text_file import code_page, unicode_encoding

_BLOCK_BYTES = 1 << 16
_LONGEST_WITHOUT_SPACE = 1 << 24  # characters
_SOFT_LINE_END = "\x85"  # the engine takes no line that ends so for a title or an item of a list


def ended_pieces(text: str | Iterable[str]) -> Iterator[str]:
    """For the engine. A piece without a line end of its own may be any part of a sentence, and so runs on."""
    ending = "\n" if isinstance(text, str) else _SOFT_LINE_END
    for piece in [text] if isinstance(text, str) else text:
        yield piece if piece.endswith("\n") else piece + ending


def stream_lines(file: io.BufferedIOBase, where: str, language: str | None = None) -> Iterator[str]:
    """Lines without their endings. A very long line comes in pieces, as if some spaces were line ends."""
    held: list[str] = []
    size = 0
    for text in _decoded(file, where, language):
        *ends, rest = text.split("\n")
        if not ends and size + len(rest) > _BLOCK_BYTES:
            # A line end anywhere else would split a word, or a tag of SSML.
            head, space, tail = rest.rpartition(" ")
            ends, rest = ([head], tail) if space else ([], rest)
        for end in ends:
            yield "".join([*held, end])
            held, size = [], 0
        held.append(rest)
        size += len(rest)
        if size > _LONGEST_WITHOUT_SPACE:
            raise InputError(
                f"{where} has over {_LONGEST_WITHOUT_SPACE:,} characters with no space or line end; add some."
            )
    if size:
        yield "".join(held)


def _decoded(file: io.BufferedIOBase, where: str, language: str | None) -> Iterator[str]:
    block = file.read1(_BLOCK_BYTES)
    if 0 < len(block) < 4 and not block.endswith(b"\n"):  # too little to show a byte-order mark
        block += file.read(4 - len(block))
    encoding = unicode_encoding(block)
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line = 1
    while True:
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            at = f"{where}, line {line + error.object[: error.start].count(10)}"
            if not encoding and b"\0" in block:
                raise InputError(f"{where} is not a text file.") from None
            if encoding:
                raise InputError(f"{at}: this is not valid {encoding.upper()}. Save it as UTF-8.") from None
            block = error.object
            encoding = code_page(block, at, language)
            decoder = codecs.getincrementaldecoder(encoding)()
            continue
        if "\0" in text:
            raise InputError(f"{where} is not a text file.")
        if not encoding and not text.isascii():
            encoding = "utf-8"
        text = newlines.decode(re.sub("[\ufeff\x1a]", "", text), final=not block)
        line += text.count("\n")
        yield text
        if not block:
            return
        block = file.read1(_BLOCK_BYTES)
