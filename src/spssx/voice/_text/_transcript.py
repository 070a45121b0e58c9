"""What was said, before it is known where the speaker paused."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from spssx._arrays import Bools
from spssx._core import text as engine
from spssx.voice._label import Label, Word, is_pause

if TYPE_CHECKING:
    from spssx._core.text import _Label, _Spoken


class Token(NamedTuple):
    """A written word: the input's characters `start` up to `end`, and the punctuation after them."""

    text: str
    start: int
    end: int
    mark: str = "none"


@dataclass(frozen=True)
class Transcript:
    """There is a gap before each word and after the last; `pauses` says which of them hold a pause."""

    words: tuple[Token, ...]
    spoken: tuple["_Spoken", ...]  # for each written word

    @property
    def default_pauses(self) -> list[bool]:
        """At both ends, and at punctuation."""
        return [True, *(word.mark != "none" for word in self.words[:-1]), True]

    @property
    def phone_counts(self) -> list[int]:
        """Of each written word."""
        return [sum(len(s[0]) for syllables, _ in word for s in syllables) for word in self.spoken]

    def label(self, pauses: Sequence[bool] | Bools | None = None) -> Label:
        paused = self.default_pauses if pauses is None else [bool(pause) for pause in pauses]
        return as_label(engine.label(self.words, self.spoken, paused))

    def with_optional_pauses(self) -> tuple[Label, Bools]:
        """A label with a pause in every gap, and which of its phones those are."""
        label = self.label([True] * (len(self.words) + 1))
        return label, np.array([is_pause(phone) for phone in label.phones])


def as_label(made: "_Label") -> Label:
    contexts, words = made
    return Label(tuple(contexts), words=tuple(map(Word._make, words)))
