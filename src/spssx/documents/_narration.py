"""Speaks a book on all cores.

Chapters are cut into passages between paragraphs, so that one long chapter cannot leave a core idle. Each
passage is spoken and encoded into a file of its own, and the files' packets are then copied in order.
"""

import logging
import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from spssx._encoding import encoder
from spssx._errors import InputError, log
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
# What stands between two words where a paragraph, a heading or a chapter starts.
_NEW_PARAGRAPH = "\n\n"
_NEW_HEADING = "\n\n## "
NEW_CHAPTER = "\n\n# "
_NEW_LINE = "\n"
_SAMPLE = "1 a!"  # any language can read the digit, and a voice that knows only letters reads the letter
_DIVIDERS = ("#", "***\n", "* * *")  # how a heading or a break between scenes starts


@dataclass(frozen=True)
class Passage:
    chapter: int  # its index
    text: str
    joint: str  # the markup between it and the next, which decides the pause


@dataclass(frozen=True)
class Recording:
    """A passage as it was spoken, in a temporary file that its user may delete."""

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
    ) -> Iterator[Iterator[tuple[int, Iterator[Recording]]]]:
        """Gives each chapter's index and its passages, less those that have nothing to say."""
        divided = {index: list(_passages(index, chapter)) for index, chapter in chapters.items()}
        passages = [passage for own in divided.values() for passage in own]
        joints = {passage.joint for passage in passages}
        pauses = {joint: pause_at(joint, self.voice, self.controls) for joint in joints}

        def record(number: int) -> Recording | None:
            passage = passages[number]
            file = Path(folder, f"{number}.{encoding}")
            try:
                words = self._record(passage, chapters[passage.chapter], pauses[passage.joint], file)
            except NothingToSayError:
                return None
            except OSError as error:
                raise InputError(
                    f"{Path(folder).parent}: a temporary file cannot be written ({error.strerror}); "
                    "make room, or name another folder in TMPDIR."
                ) from None
            return Recording(passage, file, words if with_words else [])

        with tempfile.TemporaryDirectory(prefix="spssx-book-") as folder, each_warning_once():
            results = self.workers.map(record, range(len(passages)), "Speaking")
            # Closing stops the threads before their folder goes.
            with closing(cast(Generator[Any, None, None], results)):
                yield ((index, filter(None, islice(results, len(own)))) for index, own in divided.items())

    def reading(self, chapter: Chapter) -> Iterator[str]:
        """The words that would be spoken, and their IPA."""
        return naming(self.voice._shown(chapter.text, self.lexicon, not chapter.ssml), chapter.where)

    def _record(self, passage: Passage, chapter: Chapter, pause: "Floats", file: Path) -> list["Span"]:
        controls = self.controls | {"plain": not chapter.ssml}
        blocks = self.voice.stream(passage.text, lexicon=self.lexicon, **controls)
        rate = controls.get("rate", self.voice.rate)
        words: list[Span] = []
        held: list[Floats] = []
        with encoder(f"file:{file}", file.suffix[1:], rate) as write:
            for block in naming(blocks, chapter.where):
                raise_if_stopped()
                held.append(block.samples)
                if len(held) == _BLOCKS_A_WRITE:
                    write(np.concatenate(held))
                    held = []
                words += block.words
                if block.words and block.words[-1].characters:
                    report_share(block.words[-1].characters[1] / len(passage.text))
            write(np.concatenate([*held, pause]))
        return words


def pause_at(joint: str, voice: "Voice", controls: dict[str, Any]) -> "Floats":
    """The silence that the engine adds at this markup, beyond the pause between two sentences.

    The engine pauses only between words, so this has to be added wherever a text is spoken in parts.
    """
    with _logging_only(lambda record: False):  # the sample's words are not the user's
        parted, run_on = (
            voice.trajectories(_SAMPLE + between + _SAMPLE, speed=controls.get("speed", 1)).phones[-1].end
            for between in (joint, _NEW_LINE)
        )
    return np.zeros(round(max(parted - run_on, 0) * controls.get("rate", voice.rate)), np.float32)


def each_warning_once() -> AbstractContextManager[None]:
    """Every passage would otherwise warn anew of the same word."""
    seen: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        is_repeated = message in seen
        seen.add(message)
        return not is_repeated

    return _logging_only(is_new)


@contextmanager
def _logging_only(is_wanted: Callable[[logging.LogRecord], bool]) -> Iterator[None]:
    log.filters.insert(0, is_wanted)  # first, so that no other filter takes a dropped warning for seen
    try:
        yield
    finally:
        log.removeFilter(is_wanted)


def _passages(index: int, chapter: Chapter) -> Iterator[Passage]:
    """The cuts depend on the text alone, so the sound does not depend on the number of jobs."""
    held: list[str] = []
    length = 0
    left = len(chapter.text)
    for paragraph in chapter.paragraphs:
        is_full = length >= PASSAGE_CHARACTERS and left >= PASSAGE_CHARACTERS // 4
        if is_full and not held[-1].startswith(_DIVIDERS):
            yield Passage(index, "".join(held), _joint(held[-1], paragraph))
            held = []
            length = 0
        held.append(paragraph)
        length += len(paragraph)
        left -= len(paragraph)
    yield Passage(index, "".join(held), NEW_CHAPTER)


def _joint(paragraph: str, following: str) -> str:
    if following.startswith(_DIVIDERS):
        return _NEW_HEADING
    ends_in_blank_line = not paragraph.splitlines()[-1].strip()
    return _NEW_PARAGRAPH if ends_in_blank_line else _NEW_LINE
