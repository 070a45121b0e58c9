"""What was said, before it is known where the speaker paused."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bools
from spssx.voice._label import Label, Word, is_pause
from spssx.voice._text._text_contexts import SpokenWord, contexts_of
from spssx.voice._text._tokens import Token


@dataclass(frozen=True)
class Transcript:
    """There is a gap before each word and after the last; `pauses` says which of them hold a pause."""

    words: tuple[Token, ...]
    spoken: tuple[tuple[SpokenWord, ...], ...]  # for each written word

    @property
    def default_pauses(self) -> list[bool]:
        """At both ends, and at punctuation."""
        return [True, *(word.mark != "none" for word in self.words[:-1]), True]

    def label(self, pauses: Sequence[bool] | Bools | None = None) -> Label:
        paused = self.default_pauses if pauses is None else [bool(pause) for pause in pauses]
        if len(paused) != len(self.words) + 1:
            raise ValueError(f"{len(self.words)} words have {len(self.words) + 1} gaps, not {len(paused)}")
        spoken: list[SpokenWord] = []
        words, first = [], int(paused[0])
        for token, parts, pause in zip(self.words, self.spoken, paused[1:], strict=True):
            spoken += [*parts[:-1], parts[-1]._replace(mark=token.mark, pause=pause)]
            end = first + sum(len(syllable.phones) for part in parts for syllable in part.syllables)
            words.append(Word(token.text, first, end, token.start, token.end))
            first = end + pause
        return Label(tuple(contexts_of(spoken, paused[0])), words=tuple(words))

    def with_optional_pauses(self) -> tuple[Label, Bools]:
        """A label with a pause in every gap, and which of its phones those are."""
        label = self.label([True] * (len(self.words) + 1))
        return label, np.array([is_pause(phone) for phone in label.phones])
