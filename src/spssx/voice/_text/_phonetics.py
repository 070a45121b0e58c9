"""What the IPA chart says of a phone: its classes, and which other phone is most like it."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_HEIGHTS = ("iyɨʉɯu", "ɪʏᵻᵿʊ", "eøɘɵɤo", "əɚ", "ɛœɜɝɞʌɔ", "æɐ", "aɶɑɒ")
_BACKNESS = {"front": "iyɪʏeøɛœæɶ", "central": "ɨʉᵻᵿɘɵəɚɜɝɞɐa", "back": "ɯuʊɤoʌɔɑɒ"}
VOWELS = "".join(_HEIGHTS)

_MANNERS = {
    "stop": "pbtdʈɖcɟkgqɢʔʡɓɗʄɠʛʘǀǃǂǁ",
    "nasal": "mɱnɳɲŋɴ",
    "fricative": "ɸβfvθðszʃʒʂʐɕʑçʝxɣχʁħʕhɦɬɮʍɧʜʢ",
    "trill": "ʙrʀɾɽɺⱱ",
    "liquid": "lɫɭʎʟɹɻ",
    "glide": "jwɥɰʋ",
}
_PLACES = {
    "bilabial": "pbmɸβʙɓwʍɥʘ",
    "labiodental": "ɱfvʋⱱ",
    "dental": "θðǀ",
    "alveolar": "tdnszrɾɺlɫɹɬɮɗǃǁ",
    "postalveolar": "ʃʒɕʑɧ",
    "retroflex": "ʈɖɳʂʐɽɭɻ",
    "palatal": "cɟɲçʝʎjʄǂ",
    "velar": "kgŋxɣɰʟɠ",
    "uvular": "qɢɴχʁʀʛ",
    "glottal": "ʔʡħʕhɦʜʢ",
}
_TRAITS = {
    "rounded": "yʉuʏᵿʊøɵoœɞɔɶɒwʍɥʷ",
    "rhotic": "rʀɾɽɺɹɻʁɚɝ˞",
    "lateral": "lɫɭʎʟɬɮɺ",
    "sibilant": "szʃʒʂʐɕʑ",
    "reduced": "əɚɐᵻᵿ",
    "long": "ː",
    "palatalised": "ʲɕʑ",
    "aspirated": "ʰʱ",
    "pharyngealised": "ˤˠɫ",
    "glottalic": "ʼɓɗʄɠʛ",
    "nasalised": "\u0303",
    "syllabic": "\u0329\u030d" + VOWELS,
}
_VOICELESS = "ptʈckqʔʡɸfθsʃʂɕçxχħhɬʍɧʜʘǀǃǂǁ"
_UNIONS = {
    "labial": {"bilabial", "labiodental"},
    "coronal": {"dental", "alveolar", "postalveolar", "retroflex"},
    "dorsal": {"palatal", "velar", "uvular"},
    "anterior": {"bilabial", "labiodental", "dental", "alveolar"},
    "obstruent": {"stop", "affricate", "fricative"},
    "plosive": {"stop", "affricate"},
    "noisy": {"affricate", "fricative"},
    "sonorant": {"vowel", "nasal", "trill", "liquid", "glide"},
    "approximant": {"liquid", "glide"},
    "vocalic": {"vowel", "liquid", "glide"},
    "continuant": {"vowel", "fricative", "liquid", "glide"},
    "high-front": {"ends-high-front", "palatal", "palatalised"},
}
LETTERS = frozenset(VOWELS + "".join(_MANNERS.values()))
_SONORITY = {"vowel": 5, "glide": 4, "liquid": 3, "trill": 3, "nasal": 2, "fricative": 1}


@lru_cache(maxsize=4096)
def classes_of(phone: str) -> frozenset[str]:
    """Letters outside the IPA get the classes that their Unicode names suggest."""
    signs = "".join(map(_as_ipa, phone))
    letters = [sign for sign in signs if sign in LETTERS]
    vowels = [letter for letter in letters if letter in VOWELS]
    classes = _vowel_classes(vowels) if vowels else _consonant_classes(letters) if letters else set()
    described = signs if len(vowels) < 2 else signs.replace(vowels[-1], "") + vowels[0]
    classes |= {trait for trait, members in _TRAITS.items() if not set(members).isdisjoint(described)}
    if len(letters) == 2 and letters[0] == letters[1]:
        classes.add("long")
    if "\u032f" in signs and len(vowels) == 1:
        classes.discard("syllabic")
    return frozenset(classes | {union for union, members in _UNIONS.items() if classes & members})


def sonority(phone: str) -> int:
    return max((_SONORITY.get(name, 0) for name in classes_of(phone)), default=0)


def nearest_phone(phone: str, candidates: Iterable[str]) -> str:
    wanted = classes_of(phone)

    def distance(other: str) -> float:
        differences = wanted ^ classes_of(other)
        return len(differences) + 4 * ("vowel" in differences) - 1.5 * (other[0] == phone[0])

    return min(sorted(candidates), key=distance)


def _holders(table: dict[str, str], letter: str) -> set[str]:
    return {name for name, members in table.items() if letter in members}


def _vowel_classes(vowels: list[str]) -> set[str]:
    first, last = (next(i for i, row in enumerate(_HEIGHTS) if v in row) for v in (vowels[0], vowels[-1]))
    classes = {"vowel", "voiced", "high" if first < 2 else "mid" if first < 5 else "low"}
    classes |= _holders(_BACKNESS, vowels[0]) | {f"opener-than-{height}" for height in range(first)}
    classes |= {f"ends-{'high-' * (last < 2)}{place}" for place in _holders(_BACKNESS, vowels[-1])}
    return classes | ({"diphthong", "long"} if len(set(vowels)) > 1 else set())


def _consonant_classes(letters: list[str]) -> set[str]:
    affricate = letters[0] in _MANNERS["stop"] and letters[-1] in _MANNERS["fricative"].replace("h", "")
    manner = {"affricate"} if affricate else _holders(_MANNERS, letters[0])
    place = _holders(_PLACES, letters[-1 if affricate else 0])
    return {"consonant", "voiceless" if letters[0] in _VOICELESS else "voiced"} | manner | place


def _as_ipa(sign: str) -> str:
    if sign in LETTERS or any(sign in members for members in _TRAITS.values()):
        return sign
    words = unicodedata.name(sign, "?").lower().partition(" with ")[0].split()
    name = words[-1].rpartition("-")[2]
    if not name or not (unicodedata.category(sign) in ("Ll", "Lo") or "vowel" in words):
        return ""
    if words[0] == "greek":  # named for the sound they start with
        return name[0]
    consonants = name.strip("aeiou")
    if "vowel" in words or consonants in ("", "y", "w"):
        return next((letter for letter in reversed(name) if letter in "aeiou"), "ə")
    digraphs = {"sh": "ʃ", "zh": "ʒ", "ch": "tʃ", "ts": "ts", "ng": "ŋ", "th": "θ", "kh": "x"}
    return digraphs.get(consonants[:2], consonants[0])
