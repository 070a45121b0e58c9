"""A running text as a chain of states: two for each phone, and a gap before each word and after the last."""

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from itertools import chain

import numpy as np

from spssx._arrays import Ints
from spssx._core.text import ipa_of
from spssx.voice._text._front_end import FrontEnd

STATES = 2
PAUSE = 0  # the column of the gaps; a phone's columns follow from 1 + STATES * its number


class Gap(IntEnum):
    PLAIN = 0
    MARK = 1  # a comma or the like
    LINE = 2  # the end of a line that is not just wrapped
    SENTENCE = 3


@dataclass(frozen=True, eq=False)
class Script:
    """Gap i lies before word i."""

    text: str
    columns: Ints  # of each state
    gap_states: Ints
    gap_kinds: Ints
    gap_offsets: Ints  # where to cut the text

    def between(self, first_gap: int, last_gap: int) -> str:
        return " ".join(self.text[self.gap_offsets[first_gap] : self.gap_offsets[last_gap]].split())


def read_script(text: str, front_end: FrontEnd, phones: dict[str, int], where: str) -> Script:
    """Numbers the phones that are new to `phones`."""
    columns: list[int] = []
    gaps: list[tuple[int, Gap, int]] = []
    reached, wrapped = 0, _is_wrapped(text)
    for label in front_end.sentences(text, where):
        names = label.phones
        for number, word in enumerate(label.words):
            between = text[reached : word.start]
            kind = Gap.MARK if number and label.words[number - 1].end_phone < word.first_phone else Gap.PLAIN
            kind = Gap.SENTENCE if number == 0 else Gap.LINE if "\n" in between and not wrapped else kind
            if word.start >= reached:  # else it is a later part of one written word, and cannot be cut off
                gaps.append((len(columns), kind, reached + _cut_in(between) if gaps else 0))
                columns.append(PAUSE)
            for name in chain.from_iterable(map(_sounds, names[word.first_phone : word.end_phone])):
                first = 1 + STATES * phones.setdefault(name, len(phones))
                columns += range(first, first + STATES)
            reached = max(reached, word.end)
    gaps.append((len(columns), Gap.SENTENCE, len(text)))
    return Script(text, np.array([*columns, PAUSE], np.int32), *np.array(gaps).T)


@cache
def _sounds(phone: str) -> tuple[str, ...]:
    """Read as letters, a syllabary gives one phone for a consonant and a vowel, as its sign's name tells."""
    described = unicodedata.name(ipa_of(phone)[0], "")
    vowel = re.fullmatch(r".*(?:SYLLAB\w+|ANA LETTER) (?:.* )?[^AEIOU ]+([AEIOU])\w*", described)
    return (phone, vowel[1].lower()) if vowel else (phone,)


def _is_wrapped(text: str) -> bool:
    """Whether most lines that stop within a sentence stop at one margin."""
    lengths = np.array([len(line) for line in re.findall(r"^.*\w(?=\n.*\w)", text, re.MULTILINE)])
    return len(lengths) > 5 and bool(np.mean(lengths > 0.8 * np.percentile(lengths, 95)) > 0.75)


def _cut_in(between: str) -> int:
    """Punctuation stays with the word before it, but for what opens or touches the next."""
    if "\n" in between:
        return between.index("\n")
    spaces = [found.start() for found in re.finditer(r"\s", between)]
    opening = [at for at, sign in enumerate(between) if unicodedata.category(sign) == "Ps" or sign in "«¿¡"]
    if spaces:
        return min([spaces[-1], *(at for at in opening if at > spaces[0])])
    return min([len(between), *opening])
