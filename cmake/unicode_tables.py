"""Writes the tables that engine/text/unicode.cpp includes, from the Unicode data that Python carries."""

import re
import sys
import unicodedata
from collections.abc import Iterable
from pathlib import Path

CATEGORIES = "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co Cn"
DIRECT = 0x530  # Latin, Greek and Cyrillic are looked up with no search
HANGUL = range(0xAC00, 0xD7A4)  # composed by formula
BREAKS = {  # by the number of each Mark
    7: "QUESTION|INTERROBANG",
    6: "EXCLAMATION",
    5: "FULL STOP|DANDA|SIGN SECTION|SIGN KHAN",
    4: "COLON|ANO TELEIA",
    3: "COMMA$|LITTLE SECTION",
    2: "PARENTHESIS|(SQUARE|CURLY) BRACKET",
    1: "DASH|HYPHEN|ELLIPSIS|HORIZONTAL BAR|BULLET",
}
SCRIPT_NAMES = """
Latin Greek Cyrillic Armenian Hebrew Arabic Syriac Thaana Nko Devanagari Bengali Gurmukhi Gujarati Oriya
Tamil Telugu Kannada Malayalam Sinhala Thai Lao Tibetan Myanmar Georgian Hangul Ethiopic Cherokee Canadian
Ogham Runic Khmer Mongolian Hiragana Katakana Bopomofo Yi Coptic Glagolitic Tifinagh Vai Javanese Balinese
Gothic Shavian Deseret Adlam Cuneiform Egyptian Han
"""
SCRIPTS = SCRIPT_NAMES.split()
SCRIPT_OF = {name.upper(): number for number, name in enumerate(SCRIPTS, 1)} | {"CJK": len(SCRIPTS)}
DIGRAPHS = {"sh": "ʃ", "zh": "ʒ", "ch": "tʃ", "ts": "ts", "ng": "ŋ", "th": "θ", "kh": "x"}
SOUNDS = ["", "ə", *"abcdefghijklmnopqrstuvwxyz", "ʃ", "ʒ", "tʃ", "ts", "ŋ", "θ"]


def sound(name: str, category: str) -> str:
    words = name.lower().partition(" with ")[0].split()
    last = words[-1].rpartition("-")[2]
    if not last or not (category in ("Ll", "Lo") or "vowel" in words):
        return ""
    if words[0] == "greek":  # named for the sound they start with
        return last[0]
    consonants = last.strip("aeiou")
    if "vowel" in words or consonants in ("", "y", "w"):
        return next((letter for letter in reversed(last) if letter in "aeiou"), "ə")
    return DIGRAPHS.get(consonants[:2], consonants[0])


def properties(sign: str) -> tuple[tuple[int, ...], int]:
    """The fields of `Properties`, and the number of the sound."""
    category, name = unicodedata.category(sign), unicodedata.name(sign, "?")
    tests = (
        sign.isdigit(),
        sign.isnumeric(),
        sign.isspace(),
        sign.isupper(),
        sign.islower(),
        "VOWEL" in name,
    )
    script = strength = 0
    if category[0] == "L":
        script = SCRIPT_OF.get(name.removeprefix("HALFWIDTH ").removeprefix("FULLWIDTH ").split()[0], 0)
    elif "INVERTED" not in name:
        strength = next((mark for mark, pattern in BREAKS.items() if re.search(pattern, name)), 0)
    flags = sum(test << bit for bit, test in enumerate(tests))
    said = "" if name.startswith("CJK") else sound(name, category)
    fields = CATEGORIES.index(category) // 3, unicodedata.combining(sign), flags, script, strength
    return fields, SOUNDS.index(said) if said in SOUNDS else 0


def array(kind: str, name: str, values: Iterable[object], width: str = "") -> str:
    items = [str(value).replace("(", "{").replace(")", "}") for value in values]
    rows = (",".join(items[at : at + 16]) for at in range(0, len(items), 16))
    return f"constexpr {kind} {name}[]{width} = {{\n" + ",\n".join(rows) + "};\n"


def runs(values: dict[int, int]) -> list[int]:
    """Each code point at which the value changes, with the value in the low 11 bits."""
    return [code << 11 | value for code, value in values.items() if values.get(code - 1) != value]


def mapping(name: str, mapped: dict[int, str]) -> str:
    """Sorted code points, and where in one string of UTF-16 the text of each starts."""
    starts, units = [0], []
    for text in mapped.values():
        data = text.encode("utf-16-be")
        units += [int.from_bytes(data[at : at + 2], "big") for at in range(0, len(data), 2)]
        starts.append(len(units))
    return (
        array("char32_t", f"k{name}Keys", mapped)
        + array("std::uint16_t", f"k{name}Starts", starts)
        + array("char16_t", f"k{name}Text", units)
    )


def tables() -> str:
    unassigned = properties("\U0010ffff")[0]
    kinds, kind_of, sound_of, signs = {unassigned: 0}, {}, {}, []
    # Planes 4 to 13 are empty, and the last two are private: one code point stands for each stretch.
    for code in [*range(0x40001), *range(0xE0000, 0xE0200), 0xF0000]:
        if unicodedata.category(sign := chr(code)) == "Cn":
            kind_of[code] = sound_of[code] = 0
            continue
        fields, sound_of[code] = properties(sign)
        kind_of[code] = kinds.setdefault(fields, len(kinds))
        if code not in HANGUL:
            signs.append(sign)
    canonical = {ord(s): d for s in signs if (d := unicodedata.normalize("NFD", s)) != s}
    compatible = {
        ord(s): d for s in signs if (d := unicodedata.normalize("NFKD", s)) != canonical.get(ord(s), s)
    }
    pairs = []
    for code in canonical:
        if unicodedata.is_normalized("NFC", chr(code)):
            first, second = (int(part, 16) for part in unicodedata.decomposition(chr(code)).split())
            pairs.append(first << 42 | second << 21 | code)
    return "".join(
        [
            array("Properties", "kProperties", kinds),
            array("std::uint16_t", "kDirect", (kind_of[code] for code in range(DIRECT))),
            array("std::uint32_t", "kPropertyRuns", runs(kind_of)),
            array("std::uint32_t", "kSoundRuns", runs(sound_of)),
            array("char32_t", "kSounds", ((*map(ord, s), 0) for s in SOUNDS), "[3]"),
            array("char", "kScripts", (f'"{s}"' for s in ["", *SCRIPTS]), "[12]"),
            array("char32_t", "kZeros", (ord(s) for s in signs if unicodedata.decimal(s, -1) == 0)),
            array("std::uint64_t", "kPairs", sorted(pairs)),
            mapping("Canonical", canonical),
            mapping("Compatible", compatible),
            mapping("Lower", {ord(s): s.lower() for s in signs if s.lower() != s}),
            mapping("Upper", {ord(s): s.upper() for s in signs if s.upper() != s}),
            mapping("Title", {ord(s): s.title() for s in signs if s.title() != s.upper()}),
            mapping("Folded", {ord(s): s.casefold() for s in signs if s.casefold() != s.lower()}),
        ]
    )


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(tables(), encoding="ascii")
