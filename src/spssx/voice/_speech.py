"""Samples, and when each phone and word is spoken."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from spssx._arrays import Floats
from spssx._output import write_text
from spssx.voice._label import Label
from spssx.voice._label_file import format_label
from spssx.voice._wav import write_wav


@dataclass(frozen=True)
class Span:
    """A phone, a word or an SSML mark. Times are in seconds from the start of all that was asked for."""

    text: str
    start: float
    end: float
    context: str = field(default="", repr=False)  # a phone's full-context label
    characters: tuple[int, int] | None = field(
        default=None, repr=False
    )  # a word's or mark's place in the text


@dataclass(frozen=True, eq=False, repr=False)
class Speech:
    """All that was spoken, or one block of a stream with the phones, words and marks that start in it."""

    samples: Floats  # mono float32, within ±1
    rate: int
    phones: tuple[Span, ...] = ()
    words: tuple[Span, ...] = ()  # empty when labels were spoken
    marks: tuple[Span, ...] = ()

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    def save(self, path: str | PathLike[str]) -> None:
        """Writes FLAC, Ogg, Opus or MP3 if the suffix says so, and otherwise a 16-bit WAV file."""
        from spssx._encoding import compressed_format, write_compressed

        if isinstance(path, str | PathLike) and compressed_format(Path(path)):
            write_compressed(Path(path), [self.samples], self.rate)
        else:
            write_wav(path, self.samples, self.rate)

    def save_labels(self, path: str | PathLike[str]) -> None:
        """Writes the timed HTS labels that were spoken, one line a phone."""
        write_text(Path(path), format_phones(self.phones))

    def __repr__(self) -> str:
        return f"<Speech: {self.seconds:.2f} s at {self.rate} Hz, {len(self.phones)} phones>"


def spans_of(phones: Sequence[Any], words: Sequence[Any], marks: Sequence[Any]) -> dict[str, Any]:
    """From the engine's rows, as keywords of `Speech`."""
    return {
        "phones": tuple(Span(*row[:4]) for row in phones),
        "words": tuple(_placed(*row) for row in words),
        "marks": tuple(_placed(*row) for row in marks),
    }


def _placed(text: str, start: float, end: float, context: str, first: int, last: int) -> Span:
    return Span(text, start, end, context, (first, last))


def joined_spans(pieces: Sequence[Any]) -> dict[str, Any]:
    kinds = "phones", "words", "marks"
    return {kind: tuple(span for piece in pieces for span in getattr(piece, kind)) for kind in kinds}


def join_blocks(blocks: Sequence[Speech]) -> Speech:
    return Speech(np.concatenate([block.samples for block in blocks]), blocks[0].rate, **joined_spans(blocks))


def format_phones(phones: Sequence[Span]) -> str:
    if not phones:
        return ""
    times = np.array([(phone.start, phone.end) for phone in phones])
    return format_label(Label(tuple(phone.context for phone in phones), times))
