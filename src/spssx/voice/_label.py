"""An utterance as a series of phones in context."""

from dataclasses import dataclass
from typing import NamedTuple

from spssx._arrays import Floats
from spssx._core import models as engine

MAX_PHONES = engine.MOST_PHONES
_PAUSES = frozenset(engine.PAUSES)


class Word(NamedTuple):
    """Phones `first_phone` up to `end_phone` say `text`, the input's characters `start` up to `end`."""

    text: str
    first_phone: int
    end_phone: int
    start: int = 0
    end: int = 0


@dataclass(frozen=True, eq=False)
class Label:
    contexts: tuple[str, ...]
    times: Floats | None = None  # (phones, 2): start and end, in seconds
    state_times: Floats | None = None  # (phones, states + 1): boundaries, in seconds
    words: tuple[Word, ...] = ()  # known only when the label was made from text

    def __len__(self) -> int:
        return len(self.contexts)

    @property
    def phones(self) -> list[str]:
        return [phone_of(context) for context in self.contexts]


def phone_span(context: str) -> tuple[int, int]:
    """Where the centre phone lies: between the first `-` and the next `+`, either of which may be missing."""
    before, phone = engine.around_phone(context)
    return len(before), len(before) + len(phone)


def phone_of(context: str) -> str:
    return engine.around_phone(context)[1]


def is_pause(phone: str) -> bool:
    return phone.lower() in _PAUSES
