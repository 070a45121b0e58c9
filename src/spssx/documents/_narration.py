"""Speaks a book on all cores.

Chapters are cut into passages between paragraphs, so that one long chapter cannot leave a core idle. Each
passage is spoken and encoded into a file of its own, and the files' packets are then copied in order.
"""

import logging
import tempfile
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from spssx._encoding import encoder
from spssx._errors import log
from spssx._interrupt import raise_if_stopped
from spssx._progress import report_share
from spssx.documents._chapters import Chapter
from spssx.documents._refusals import NothingToSayError, naming

if TYPE_CHECKING:
    from spssx._arrays import Floats
    from spssx._workers import Workers
    from spssx.voice._speech import Span
    from spssx.voice._voice import Voice

PASSAGE_CHARACTERS = 4000  # about four minutes
_BLOCKS_A_WRITE = 16  # each write holds the GIL for a while, however short it is
# The engine pauses only between words, so where a text is cut, its pause is added here. In seconds:
CHAPTER_PAUSE = 1.8
_PARAGRAPH_PAUSE = 0.45
_HEADING_PAUSE = 0.9
_DIVIDERS = ("#", "***\n", "* * *")  # how a heading or a break between scenes starts


@dataclass(frozen=True)
class Passage:
    chapter: int  # its index
    text: str
    pause: float  # after it, in seconds at the normal speed


@dataclass(frozen=True)
class Recording:
    """A passage as it was spoken. The file lasts until the next recording is asked for."""

    passage: Passage
    file: Path
    words: list["Span"]


@dataclass(frozen=True)
class Narrator:
    voice: "Voice"
    lexicon: Path | None
    controls: dict[str, Any]
    workers: "Workers"

    @contextmanager
    def recording(
        self, chapters: dict[int, Chapter], encoding: str, with_words: bool = False
    ) -> Iterator[Iterator[Recording]]:
        """Gives the passages in order, without those that have nothing to say."""
        passages = [passage for index, chapter in chapters.items() for passage in _passages(index, chapter)]

        def record(number: int) -> Recording | None:
            passage = passages[number]
            file = Path(folder, f"{number}.{encoding}")
            try:
                words = self._record(passage, chapters[passage.chapter], file, encoding)
            except NothingToSayError:
                return None
            return Recording(passage, file, words if with_words else [])

        def in_turn() -> Iterator[Recording]:
            for recording in filter(None, results):
                yield recording
                recording.file.unlink()

        with tempfile.TemporaryDirectory(prefix="spssx-book-") as folder, each_warning_once():
            results = self.workers.map(record, range(len(passages)), "Speaking")
            with closing(
                cast(Generator[Any, None, None], results)
            ):  # stops the threads before the folder goes
                yield in_turn()

    def reading(self, chapter: Chapter) -> Iterator[str]:
        """The words that would be spoken, and their IPA."""
        return naming(self.voice._shown(chapter.text, self.lexicon, not chapter.ssml), chapter.where)

    def _record(self, passage: Passage, chapter: Chapter, file: Path, encoding: str) -> list["Span"]:
        controls = self.controls | {"plain": not chapter.ssml}
        blocks = self.voice.stream(passage.text, lexicon=self.lexicon, **controls)
        rate = controls.get("rate", self.voice.rate)
        words: list[Span] = []
        held: list[Floats] = []
        with encoder(f"file:{file}", encoding, rate) as write:
            for block in naming(blocks, chapter.where):
                raise_if_stopped()
                held.append(block.samples)
                if len(held) == _BLOCKS_A_WRITE:
                    write(np.concatenate(held))
                    held = []
                words += block.words
                if block.words and block.words[-1].characters:
                    report_share(block.words[-1].characters[1] / len(passage.text))
            write(np.concatenate([*held, silence(passage.pause, rate, controls)]))
        return words


def silence(seconds: float, rate: int, controls: dict[str, Any]) -> "Floats":
    """In fast speech a pause shrinks twice over, as the engine's do."""
    speed = controls.get("speed", 1)
    return np.zeros(round(seconds * rate / (speed * max(speed, 1))), np.float32)


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Every passage would otherwise warn anew of the same word."""
    seen: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        is_repeated = message in seen
        seen.add(message)
        return not is_repeated

    log.addFilter(is_new)
    try:
        yield
    finally:
        log.removeFilter(is_new)


def _passages(index: int, chapter: Chapter) -> Iterator[Passage]:
    """The cuts depend on the text alone, so the sound does not depend on the number of jobs."""
    held: list[str] = []
    length = 0
    left = len(chapter.text)
    for paragraph in chapter.paragraphs:
        is_full = length >= PASSAGE_CHARACTERS and left >= PASSAGE_CHARACTERS // 4
        if is_full and not held[-1].startswith(_DIVIDERS):
            pause = _HEADING_PAUSE if paragraph.startswith(_DIVIDERS) else _PARAGRAPH_PAUSE
            yield Passage(index, "".join(held), pause if held[-1].endswith("\n\n") else 0)
            held = []
            length = 0
        held.append(paragraph)
        length += len(paragraph)
        left -= len(paragraph)
    yield Passage(index, "".join(held), CHAPTER_PAUSE)
