"""The sentences to read, in the order that covers the most pairs of phones soonest."""

import hashlib
import heapq
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from pathlib import Path

from spssx._errors import InputError, log
from spssx._punctuation import split_gap
from spssx.voice._label import Label
from spssx.voice._text._front_end import FrontEnd

ENGLISH = Path(__file__).with_name("english.txt")
MOST_CHARACTERS = 200_000  # about four hours of reading
_FEWEST_PHONES, _MOST_PHONES = 12, 130  # what is comfortable in one take
_OVERHEAD = 25  # getting ready for a sentence takes as long as saying this many phones
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_ROW_NAME = re.compile(r"^\s*(\d+[.)] |[\w-]*\d[\w-]*[|\t]|[-*•#]+ )", re.MULTILINE)


@dataclass(frozen=True)
class Prompt:
    text: str
    phones: tuple[str, ...]

    @cached_property
    def key(self) -> str:
        """The same for the same text, so that a page left open cannot save a take under another's words."""
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]

    @cached_property
    def pairs(self) -> frozenset[tuple[str, str]]:
        return frozenset(pairwise(self.phones))


def prompts_in(text: str, front_end: FrontEnd, where: str) -> list[Prompt]:
    """Each sentence once. Those too short or long for a take are left out, unless there are no others."""
    text = _ROW_NAME.sub("", unicodedata.normalize("NFC", _COLOUR_CODE.sub("", text)))
    if len(text) > MOST_CHARACTERS:
        text = text[:MOST_CHARACTERS].rpartition("\n")[0] or text[:MOST_CHARACTERS]
        log.warning(f"{where} is long; the sentences come from its first {MOST_CHARACTERS:,} characters.")
    text = _as_paragraphs(text)
    try:
        found = list(dict.fromkeys(_cut(text, front_end.sentences(text))))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    return [prompt for prompt in found if _FEWEST_PHONES <= len(prompt.phones) <= _MOST_PHONES] or found


def _as_paragraphs(text: str) -> str:
    """A list has a sentence a line, punctuated or not. In wrapped prose, lines begin in mid-sentence."""
    lines = [line.strip() for line in text.split("\n")]
    continued = sum(line[:1].islower() for line in lines) > sum(map(bool, lines)) / 5
    return ("\n" if continued and re.search(r"[.!?]\s", text) else "\n\n").join(lines)


def _cut(text: str, sentences: Iterable[Label]) -> Iterator[Prompt]:
    start = 0
    for sentence, following in pairwise(chain(sentences, [None])):
        assert sentence is not None
        end = len(text)
        if following:  # it takes its opening quotes along
            end = sentence.words[-1].end
            end += len(split_gap(text[end : following.words[0].start])[0])
        # Rules and ornaments between paragraphs belong to no sentence.
        kept = [part for part in text[start:end].split("\n\n") if any(sign.isalnum() for sign in part)]
        yield Prompt(" ".join(" ".join(kept).split()), tuple(sentence.phones))
        start = end


def in_order_of_coverage(prompts: Sequence[Prompt], recorded: Iterable[Prompt]) -> list[Prompt]:
    """Greedily, by what is gained for the time spent. A pair that is already covered is worth far less."""
    counts = Counter(pair for prompt in recorded for pair in prompt.pairs)

    def cost(prompt: Prompt) -> float:
        gain = math.fsum((1 + counts[pair]) ** -5 for pair in prompt.pairs)
        return -gain / (len(prompt.phones) + _OVERHEAD)

    # A sentence's worth only falls, so only the one on top needs a new look.
    waiting = sorted((cost(prompt), index) for index, prompt in enumerate(prompts))
    ordered = []
    while waiting:
        index = heapq.heappop(waiting)[1]
        if waiting and (fresh := (cost(prompts[index]), index)) > waiting[0]:
            heapq.heappush(waiting, fresh)
        else:
            ordered.append(prompts[index])
            counts.update(prompts[index].pairs)
    return ordered
