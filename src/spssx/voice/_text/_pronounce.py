"""The phones of each written word of a phrase."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from spssx.voice._text._espeak import phonemise
from spssx.voice._text._syllables import Phone, read_phonemes
from spssx.voice._text._tokens import Token

LETTERS_ONLY = "letters"

Spoken = list[list[Phone]]  # one written word may be several spoken ones, as a number is

_GAP = Phone(" ")
_LANGUAGE_SWITCH = re.compile(r"\([a-z][\w-]*\)")
_IPA_TONE = re.compile(r"(?<=[^\sˈˌ])[\dɜ]\d*(?=\s|$)")  # the digit 3 comes out as a vowel


def pronounce(tokens: Sequence[Token], language: str) -> list[Spoken]:
    words = [_cleaned(token.text) for token in tokens]
    if language == LETTERS_ONLY:
        return [_split(spell(word)) for word in words]
    # A phrase is read whole, for its weak forms, liaisons and tone changes. espeak-ng then joins some words
    # and splits others, so each word is also read alone, to find where it lies.
    if len(words) == 1:
        return [_split(_read(words, language)[0])]
    spaces = ["" if a.end == b.start else " " for a, b in pairwise(tokens)]
    *alone, together = _read([*words, "".join(map(str.__add__, words, [*spaces, ""]))], language)
    places = _align([phone.ipa for word in alone for phone in word], [phone.ipa for phone in together])
    bounds = [0, *(places[end] for end in np.cumsum([len(word) for word in alone[:-1]])), len(together)]
    return [
        _split(together[start:end]) or _split(word)
        for word, (start, end) in zip(alone, pairwise(bounds), strict=True)
    ]


def spell(word: str) -> list[Phone]:
    """One phone a letter. Accents stay on their letter; vowel signs and Hangul's parts count as letters."""
    phones: list[Phone] = []
    for sign in unicodedata.normalize("NFD", word.lower()):
        if unicodedata.combining(sign) and "VOWEL" not in unicodedata.name(sign, "") and phones:
            if len(phones[-1].ipa) < 4:
                phones[-1] = Phone(unicodedata.normalize("NFC", phones[-1].ipa + sign))
        elif unicodedata.category(sign)[0] in "LM" and not "\ufe00" <= sign <= "\ufe0f":
            phones.append(Phone(sign))
    return phones


def _cleaned(word: str) -> str:
    word = unicodedata.normalize("NFC", word).replace("’", "'")
    # Joiners shape words and emoji; other invisible characters would be commands to espeak-ng, or noise.
    kept = (sign for sign in word if unicodedata.category(sign)[0] != "C" or sign in "\u200c\u200d")
    return "".join(unicodedata.normalize("NFKC", s) if "\ufb00" <= s <= "\uffef" else s for s in kept)


def _split(phones: Sequence[Phone]) -> Spoken:
    gaps = [-1, *(i for i, phone in enumerate(phones) if phone is _GAP), len(phones)]
    return [list(phones[start + 1 : end]) for start, end in pairwise(gaps) if end > start + 1]


def _read(texts: list[str], language: str) -> list[list[Phone]]:
    """Each text's phones, with a gap after each spoken word."""
    ipa = phonemise(texts, language)
    # The IPA keeps only the first digit of a tone, which would confuse Mandarin's 55 and 51.
    own = phonemise(texts, language, ipa=False) if any(map(_IPA_TONE.search, ipa)) else ipa
    read = []
    for text, other in zip(ipa, own, strict=True):
        words, others = _LANGUAGE_SWITCH.sub("", text).split(" "), other.split(" ")
        pairs = zip(words, others if len(others) == len(words) else words, strict=True)
        read.append([phone for pair in pairs for phone in _spoken_word(*pair)])
    return read


@lru_cache(maxsize=8192)
def _spoken_word(ipa: str, own: str) -> tuple[Phone, ...]:
    phonemes, spelt = ipa.split("\t"), own.split("\t")
    tones = [""] * len(phonemes)
    for i, phoneme in enumerate(phonemes):
        if short := _IPA_TONE.search(phoneme):
            digit = short[0].replace("ɜ", "3")
            full = re.search(rf"{digit}\d*$", spelt[i]) if len(spelt) == len(phonemes) else None
            phonemes[i], tones[i] = phoneme[: short.start()], full[0] if full else digit
    phones = read_phonemes(phonemes, tones)
    return (*phones, _GAP) if phones else ()


def _align(first: list[str], second: list[str]) -> list[int]:
    """For each position in `first`, its end included, the position in `second` by least edit distance."""
    if first == second:
        return list(range(len(first) + 1))
    a, b = np.array(first, str)[:, None], np.array(second, str)
    # A gap may be dropped or added, but never stands for a phone.
    change = np.where((a == _GAP.ipa) != (b == _GAP.ipa), 9, 3 * (a != b))
    steps = 2 * np.arange(len(second) + 1)
    cost = np.tile(steps, (len(first) + 1, 1))
    for i in range(len(first)):
        row = cost[i] + 2
        np.minimum(row[1:], cost[i, :-1] + change[i], out=row[1:])
        cost[i + 1] = np.minimum.accumulate(row - steps) + steps
    places, j = [0] * (len(first) + 1), len(second)
    for i in range(len(first), 0, -1):
        while j and cost[i, j] not in (cost[i - 1, j - 1] + change[i - 1, j - 1], cost[i - 1, j] + 2):
            j -= 1
        places[i] = j
        j -= bool(j and cost[i, j] == cost[i - 1, j - 1] + change[i - 1, j - 1])
    return places
