"""The full-context labels of text. docs/text.md lists their fields; voices depend on what each one means."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from spssx.voice._text._phone_names import name_of
from spssx.voice._text._syllables import Syllable
from spssx.voice._text._tokens import SENTENCE_ENDS

PAUSE, UNDEFINED = "pau", "x"

# Each is written /key:value. A key that starts with l or r tells of the left or right neighbour.
_KEYS = {
    "phone": "ro hw hwb",
    "syllable": "st ac to sn vo sw swb sp spb ns nsb ds dsb na nab da dab",
    "word": "wc wn id wp wpb nc ncb dc dcb mk pa",
    "phrase": "pn pw pu pub pk un uk",
    "neighbours": "lst lac lto lsn rst rac rto rsn lwc lwn lmk rwc rwn lpn rpn",
}
KEYS = " ".join(_KEYS.values()).split()
_PHONE_KEYS = _KEYS["phone"].split()

_LARGEST_COUNT = 40  # so that a very long sentence is spoken like a long one
_LONGEST_NAMED_WORD = 4  # phones

_Facts = dict[str, int | str]


class SpokenWord(NamedTuple):
    syllables: tuple[Syllable, ...]
    content: bool  # not a function word
    mark: str = "none"  # the punctuation that follows it
    pause: bool = False  # whether a pause does


def contexts_of(words: Sequence[SpokenWord], opening_pause: bool) -> Iterator[str]:

    syllables = list(_syllable_facts(words))
    phones = [_pause({}, syllables[0][1])] if opening_pause else []
    in_word = 0
    for index, (syllable, facts) in enumerate(syllables):
        left = syllables[index - 1][1] if index else {}
        right = syllables[index + 1][1] if index + 1 < len(syllables) else {}
        shared = _written(facts | _beside(left, right, ("st", "ac", "to", "sn")), KEYS[len(_PHONE_KEYS) :])
        in_word = 0 if facts["sw"] == 1 else in_word
        for i, phone in enumerate(syllable.phones):
            role = "nucleus" if i == syllable.nucleus else "coda" if 0 <= syllable.nucleus < i else "onset"
            own: _Facts = {"ro": role, "hw": in_word + 1, "hwb": int(facts["phones"]) - in_word}
            place = f"{i + 1}_{len(syllable.phones) - i}"
            phones.append((name_of(phone), place, _written(own, _PHONE_KEYS) + shared))
            in_word += 1
        if facts["swb"] == 1 and facts["pa"]:
            phones.append(_pause(facts, right))
    names = [UNDEFINED] * 2 + [name for name, _, _ in phones] + [UNDEFINED] * 2
    for i, (_, place, fields) in enumerate(phones):
        yield "{}^{}-{}+{}={}@{}{}/".format(*names[i : i + 5], place, fields)


def _pause(left: _Facts, right: _Facts) -> tuple[str, str, str]:
    facts = _beside(left, right, ("st", "ac", "to", "sn", "wc", "wn", "mk", "pn"))
    return PAUSE, f"{UNDEFINED}_{UNDEFINED}", _written(facts, KEYS)


def _written(facts: _Facts, keys: Sequence[str]) -> str:
    return "".join(map(_field, keys, map(facts.get, keys)))


@lru_cache(maxsize=4096)
def _field(key: str, value: int | str | None) -> str:
    return f"/{key}:{min(int(value), _LARGEST_COUNT) if isinstance(value, int) else value or UNDEFINED}"


def _beside(left: _Facts, right: _Facts, keys: Sequence[str]) -> _Facts:
    sides = (("l", left), ("r", right))
    return {side + key: facts[key] for side, facts in sides for key in keys if key in facts}


def _syllable_facts(words: Sequence[SpokenWord]) -> Iterator[tuple[Syllable, _Facts]]:
    """Nothing is counted across sentences, because they are spoken one at a time."""
    for sentence in _groups(words, lambda word: word.mark in SENTENCE_ENDS):
        phrases = _groups(sentence, lambda word: word.pause or word.mark != "none")
        sizes = [sum(len(word.syllables) for word in phrase) for phrase in phrases]
        around = [{}, *(_own_facts(word) for word in sentence), {}]
        done, kind = 0, sentence[-1].mark if sentence[-1].mark in SENTENCE_ENDS else "period"
        for p, phrase in enumerate(phrases):
            facts: _Facts = {"pn": sizes[p], "pw": len(phrase), "pu": p + 1, "pub": len(phrases) - p}
            facts |= {"lpn": sizes[p - 1] if p else 0, "rpn": sum(sizes[p + 1 : p + 2])}
            facts |= {"pk": phrase[-1].mark, "un": sum(sizes), "uk": kind}
            stresses = [(s.stress, word.content and s.stress == 2) for word in phrase for s in word.syllables]
            stressed = _counts([stress > 0 for stress, _ in stresses], "ns", "ds")
            accented = _counts([accent for _, accent in stresses], "na", "da")
            content = _counts([word.content for word in phrase], "nc", "dc")
            s = 0
            for w, word in enumerate(phrase):
                left, own, right = around[done : done + 3]
                of_word = facts | own | content[w] | _beside(left, right, ("wc", "wn", "mk"))
                of_word |= {"wp": w + 1, "wpb": len(phrase) - w}
                done += 1
                for i, syllable in enumerate(word.syllables):
                    vowel = name_of(syllable.phones[syllable.nucleus]) if syllable.nucleus >= 0 else UNDEFINED
                    here: _Facts = {"st": syllable.stress, "ac": stresses[s][1], "sn": len(syllable.phones)}
                    here |= {"to": f"t{syllable.tone}" if syllable.tone else UNDEFINED, "vo": vowel}
                    here |= {"sw": i + 1, "swb": len(word.syllables) - i, "sp": s + 1, "spb": sizes[p] - s}
                    yield syllable, of_word | here | stressed[s] | accented[s]
                    s += 1


def _own_facts(word: SpokenWord) -> _Facts:
    phones = [phone for syllable in word.syllables for phone in syllable.phones]
    # A function word's own name stands in for the part of speech, which espeak-ng does not give.
    named = not word.content and len(phones) <= _LONGEST_NAMED_WORD
    return {
        "wc": "content" if word.content else "function",
        "wn": len(word.syllables),
        "id": name_of("".join(phones)) if named else UNDEFINED,
        "mk": word.mark,
        "pa": word.pause,
        "phones": len(phones),
    }


def _counts(flags: list[bool], number: str, distance: str) -> list[_Facts]:
    """For each item: how many before and after it are flagged, and how far off the nearest is (0: none)."""

    def looking_back(flags: list[bool]) -> list[tuple[int, int]]:
        distances = accumulate(flags, lambda far, flag: 1 if flag else far and far + 1, initial=0)
        return list(zip(accumulate(flags, initial=0), distances, strict=True))[:-1]

    return [
        {number: before, distance: since, f"{number}b": after, f"{distance}b": until}
        for (before, since), (after, until) in zip(
            looking_back(flags), looking_back(flags[::-1])[::-1], strict=True
        )
    ]


def _groups(words: Sequence[SpokenWord], ends: Callable[[SpokenWord], bool]) -> list[Sequence[SpokenWord]]:
    cuts = [i + 1 for i, word in enumerate(words[:-1]) if ends(word)]
    return [words[start:end] for start, end in zip([0, *cuts], [*cuts, len(words)], strict=True)]
