"""From a word's phonemes, as espeak-ng or a lexicon writes them, to its phones and syllables."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from spssx.voice._label import is_pause
from spssx.voice._text._phonetics import VOWELS, classes_of, sonority

# espeak-ng leaves its own notation in where a language gives no IPA.
_LEFTOVERS = str.maketrans(
    dict(zip("ɡεA@EIOUVYSZTDNRXCBGHJLMQW?&:~[;", "gɛɑəɛɪɔʊʌøʃʒθðŋrχçβɣhɟɫmɣœʔæː\u0303\u032aʲ", strict=True))
    | {"ʦ": "ts", "ʣ": "dz", "ʧ": "tʃ", "ʤ": "dʒ", "ˑ": "ː", "`": "ʼ", "ˈ": "", "ˌ": "", "͡": "", "͜": ""}
)


class Phone(NamedTuple):
    ipa: str
    stress: int = 0  # 1 is secondary and 2 primary
    tone: str = ""


class Syllable(NamedTuple):
    phones: tuple[str, ...]
    nucleus: int  # an index into `phones`, or -1 in a word without a vowel
    stress: int
    tone: str


def segments(ipa: str) -> list[str]:
    """Each letter with the marks that follow it. Marks that follow no letter are a segment too."""
    found: list[str] = []
    for sign in unicodedata.normalize("NFD", ipa).replace("c\u0327", "ç"):
        kind = unicodedata.category(sign)
        if kind in ("Lm", "Mn", "Sk") and not sign.isascii() and found:
            found[-1] += sign
        elif kind[0] in "LM" or (kind == "Sk" and not sign.isascii()):
            found.append(sign)
    return found


def read_phonemes(phonemes: Sequence[str], tones: Sequence[str] = ()) -> list[Phone]:
    """A stress mark belongs to the next nucleus, and a tone to the last one."""
    phones: list[Phone] = []
    stress = 0
    for index, phoneme in enumerate(phonemes):
        stress = 2 if "ˈ" in phoneme else 1 if "ˌ" in phoneme else stress
        for ipa in _split_phoneme(phoneme):
            if unicodedata.category(ipa[0]) in ("Lm", "Mn", "Sk"):
                if phones and ipa not in phones[-1].ipa:
                    phones[-1] = phones[-1]._replace(ipa=phones[-1].ipa + ipa)
            elif "syllabic" in classes_of(ipa):
                phones.append(Phone(ipa, stress))
                stress = 0
            else:
                phones.append(Phone(ipa))
        if tones and tones[index] and phones:
            nuclei = _nuclei(phones) or [len(phones) - 1]
            last = nuclei[-1] if phones[nuclei[-1]].tone == "" else len(phones) - 1
            phones[last] = phones[last]._replace(tone=tones[index])
    return phones


def syllabify(phones: Sequence[Phone]) -> tuple[Syllable, ...]:
    """Consonants open the next syllable as far as their sonority rises towards its nucleus."""
    ipa = tuple(phone.ipa for phone in phones)
    if not (nuclei := _nuclei(phones)):
        return (Syllable(ipa, -1, 0, ""),)
    bounds = [0, *(_onset(ipa, *pair) for pair in pairwise(nuclei)), len(ipa)]
    return tuple(
        Syllable(ipa[start:end], nucleus - start, phones[nucleus].stress, phones[nucleus].tone)
        for nucleus, (start, end) in zip(nuclei, pairwise(bounds), strict=True)
    )


def _nuclei(phones: Sequence[Phone]) -> list[int]:
    return [i for i, phone in enumerate(phones) if phone.tone or "syllabic" in classes_of(phone.ipa)]


def _onset(phones: tuple[str, ...], previous: int, nucleus: int) -> int:
    start = nucleus
    while start - 1 > previous and phones[start - 1] != "ŋ":
        rises = sonority(phones[start]) - sonority(phones[start - 1]) >= 2
        if not (start == nucleus or rises or (phones[start - 1] == "s" and sonority(phones[start]) == 0)):
            break
        start -= 1
    return start


@lru_cache(maxsize=4096)
def _split_phoneme(phoneme: str) -> tuple[str, ...]:
    """Compounds such as ɑːɹ, əl, ja and aɪɚ come apart, so that little data covers their parts."""
    phoneme = re.sub(r"[stzdn]\.", lambda found: "ʂʈʐɖɳ"["stzdn".index(found[0][0])], phoneme)
    phoneme = phoneme.replace("i.", "ɨ").replace('u"', "ʉ").replace("nɡ", "ŋ").replace("ng", "ŋ")
    runs: list[list[str]] = []
    for segment in segments(phoneme.translate(_LEFTOVERS)):
        vowel = segment[0] in VOWELS
        if runs and (runs[-1][0][0] in VOWELS) == vowel and not (len(runs[-1]) == 2 and segment[0] in "əɚ"):
            runs[-1].append(segment)
        else:
            runs.append([segment])
    return tuple(phone for run in runs for phone in (run if is_pause("".join(run)) else ["".join(run)]))
