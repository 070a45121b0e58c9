"""What `say` reads: its arguments, stdin, or files of any format, one after another."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from io import BufferedIOBase
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from spssx._errors import log
from spssx._progress import meter
from spssx._text_stream import stream_lines
from spssx.cli._speech_output import STANDARD
from spssx.documents._formats import format_of, read_document
from spssx.documents._refusals import NothingToSayError, naming
from spssx.voice._speech import Span, Speech

if TYPE_CHECKING:
    from spssx.cli._subtitles import Subtitles
    from spssx.documents._document import Document
    from spssx.voice._voice import Voice

T = TypeVar("T")

BOOK_BYTES = range(2000, 1 << 26)  # a book is read whole first, to know its length


@dataclass
class Text:
    where: str
    lines: Iterable[str]  # those of a text file are read only as they are spoken
    size: int  # about how many characters it has; 0 if that cannot be known


def texts_of(arguments: Namespace, language: str | None) -> list[Text]:
    """Every document is read now, so that a bad one is refused before any is spoken."""
    texts = []
    for file in _files(arguments):
        if file is None or format_of(file) == "text":
            texts.append(
                Text(str(file or "The text"), _lines(file, arguments, language), _size(file, arguments))
            )
        else:
            from spssx.documents._chapters import chapters_of

            chapters = chapters_of(read_document(file, language, arguments.plain), file.stem, str(file))
            text = "".join(chapter.text for chapter in chapters)
            texts.append(Text(str(file), text.split("\n"), len(text)))
    return texts


def documents_of(arguments: Namespace, language: str | None) -> list[tuple["Document", Path | None]]:
    from spssx.documents._plain import read_plain

    return [
        (read_document(file, language, arguments.plain), file)
        if file
        else (read_plain(list(_lines(None, arguments, language)), arguments.plain), None)
        for file in _files(arguments)
    ]


def _files(arguments: Namespace) -> list[Path | None]:
    """None stands for the arguments' own text, or for stdin."""
    return [None if file == STANDARD else file for file in arguments.file or [STANDARD]]


def _lines(file: Path | None, arguments: Namespace, language: str | None) -> Iterator[str]:
    if file:
        with file.open("rb") as opened:
            yield from stream_lines(opened, str(file), language)
    elif arguments.text in ([], ["-"]):
        yield from stream_lines(cast(BufferedIOBase, sys.stdin.buffer), "stdin", language)
    else:
        yield from " ".join(arguments.text).splitlines()


def _size(file: Path | None, arguments: Namespace) -> int:
    try:
        return os.stat(file or 0).st_size if arguments.text in ([], ["-"]) else 0
    except OSError:
        return 0


def each_in_turn(texts: list[Text], read: Callable[[Text], Iterable[T]]) -> Iterator[T]:
    """A text with nothing to say is passed over with a warning, unless all are such."""
    silent = 0
    for text in texts:
        try:
            yield from naming(read(text), text.where)
        except NothingToSayError as error:
            silent += 1
            if silent == len(texts):
                raise
            log.warning("%s", error)


class Reading:
    """Several texts as one speech, with a chapter's pause between them."""

    def __init__(self, texts: list[Text], subtitles: "Subtitles | None") -> None:
        self.characters = 0  # of a book that gets a progress bar
        self._texts = texts
        self._subtitles = subtitles
        self._seconds = 0.0
        self._characters_done = 0
        self._last_phone: Span | None = None
        is_book = all(text.size for text in texts) and sum(text.size for text in texts) in BOOK_BYTES
        if is_book and sys.stderr is not None and sys.stderr.isatty():
            for text in texts:
                text.lines = list(text.lines)
                self.characters += sum(len(line) + 1 for line in text.lines)

    def blocks(self, voice: "Voice", lexicon: Path | None, controls: dict[str, Any]) -> Iterator[Speech]:
        with meter("Speaking" if self.characters else "", self.characters) as reach:
            for block in each_in_turn(self._texts, lambda text: self._spoken(text, voice, lexicon, controls)):
                reach(self._characters_done)
                yield block
        if self._subtitles:
            self._subtitles.write(self._seconds)

    def _spoken(
        self, text: Text, voice: "Voice", lexicon: Path | None, controls: dict[str, Any]
    ) -> Iterator[Speech]:
        lines: list[str] = []
        words: list[Span] = []
        before = self._characters_done
        start = None
        for block in voice.stream(self._noting(text.lines, lines), lexicon=lexicon, **controls):
            if start is None:
                yield from self._pause(voice, block.rate, controls)
                start = self._seconds
            if self._subtitles:
                words += block.words
            if block.words and block.words[-1].characters:
                self._characters_done = before + block.words[-1].characters[1]
            if start:
                phones = (
                    replace(each, start=start + each.start, end=start + each.end) for each in block.phones
                )
                block = Speech(block.samples, block.rate, tuple(phones))
            self._seconds += block.seconds
            self._last_phone = block.phones[-1] if block.phones else self._last_phone
            yield block
        if self._subtitles:
            from spssx.documents._plain import is_ssml

            source = "".join(line + "\n" for line in lines)
            self._subtitles.add(source, words, start or 0, not controls["plain"] and is_ssml(source))

    def _noting(self, lines: Iterable[str], noted: list[str]) -> Iterator[str]:
        for line in lines:
            if self._subtitles:
                noted.append(line)
            yield line + "\n"

    def _pause(self, voice: "Voice", rate: int, controls: dict[str, Any]) -> Iterator[Speech]:
        """In the labels, it repeats the pause that ended the text before."""
        if self._last_phone:
            from spssx.documents._narration import NEW_CHAPTER, pause_at

            samples = pause_at(NEW_CHAPTER, voice, controls)
            start = self._last_phone.end
            self._seconds += len(samples) / rate
            yield Speech(samples, rate, (replace(self._last_phone, start=start, end=self._seconds),))
