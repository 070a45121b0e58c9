"""Samples, and when each phone and word is spoken."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np

from spssx._arrays import Floats
from spssx._output import write_text
from spssx.voice._label import Label
from spssx.voice._label_file import format_label
from spssx.voice._wav import write_wav


@dataclass(frozen=True)
class Span:
    """A phone or a word. Times are in seconds from the start of all that was asked for."""

    text: str
    start: float
    end: float
    context: str = field(default="", repr=False)  # a phone's full-context label
    characters: tuple[int, int] | None = field(default=None, repr=False)  # a word's place in the text


@dataclass(frozen=True, eq=False, repr=False)
class Speech:
    """All that was spoken, or one block of a stream with the phones and words that start in it."""

    samples: Floats  # mono float32, within ±1
    rate: int
    phones: tuple[Span, ...] = ()
    words: tuple[Span, ...] = ()  # empty when labels were spoken

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a 16-bit WAV file."""
        write_wav(path, self.samples, self.rate)

    def save_labels(self, path: str | PathLike[str]) -> None:
        """Writes the timed HTS labels that were spoken, one line a phone."""
        write_text(Path(path), format_phones(self.phones))

    def __repr__(self) -> str:
        return f"<Speech: {self.seconds:.2f} s at {self.rate} Hz, {len(self.phones)} phones>"


def join_blocks(blocks: Sequence[Speech]) -> Speech:
    return Speech(
        np.concatenate([block.samples for block in blocks]),
        blocks[0].rate,
        tuple(phone for block in blocks for phone in block.phones),
        tuple(word for block in blocks for word in block.words),
    )


def format_phones(phones: Sequence[Span]) -> str:
    if not phones:
        return ""
    times = np.array([(phone.start, phone.end) for phone in phones])
    return format_label(Label(tuple(phone.context for phone in phones), times))
