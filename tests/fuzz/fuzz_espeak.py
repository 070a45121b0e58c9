"""Looks for text that gets past the engine's guard and makes espeak-ng crash, hang or print.

    python tests/fuzz/fuzz_espeak.py --texts 2000 [--seed 1] [--ordinary] [--seconds 900] [LANGUAGE ...]

Each language's texts are read in a child process, and each finding is cut down and printed. It needs fork.
SPSSX_ESPEAK_LIBRARY and SPSSX_ESPEAK_DATA choose another copy. To see the overruns that happen not to crash,
choose one built with -fsanitize=address, and preload libasan. SPSSX_ESPEAK_IN_PROCESS=1 tries the guard
alone, as on Windows. `--ordinary` makes the words that are always read in the host's own process.
"""

import argparse
import faulthandler
import mmap
import os
import random
import re
import signal
import sys
import tempfile
import time
import unicodedata
from collections import defaultdict
from itertools import count, islice

from spssx._core.text import is_ordinary, phonemise
from spssx.voice._text._espeak import languages

PATIENCE = 2  # CPU seconds for one text
SCRIPTS = {
    "CYRILLIC": "ba be bg cv kk ky mk nog ru tt uk",
    "ARABIC": "ar fa sd ug ur",
    "DEVANAGARI": "hi kok mr ne",
    "BENGALI": "as bn bpy",
    "GREEK": "el grc",
    "ETHIOPIC": "am ti",
    "ARMENIAN": "hy hyw",
    "CJK": "cmn hak yue zh ja",
    "HIRAGANA": "ja",
    "KATAKANA": "ja",
    "MYANMAR": "my shn",
    "CHEROKEE": "chr",
    "GUJARATI": "gu",
    "HEBREW": "he",
    "GEORGIAN": "ka",
    "KANNADA": "kn",
    "HANGUL": "ko",
    "MALAYALAM": "ml",
    "ORIYA": "or",
    "GURMUKHI": "pa",
    "SINHALA": "si",
    "TAMIL": "ta",
    "TELUGU": "te",
    "THAI": "th",
}
SIGNS = "....,,--''\"!?:;()[]<>&_/\\$%+=*#@^~`|·’…\u200c\u200d\u0301\xad\x01\x02\x08"
PARTS = """
the of a I un re anti ing ed s 's n't ly ness est er st nd th º ª XIV MCM ii Mr. U.S. 0 00 000 1 7 ,000 .000
ge ver be ab ung en lich chen l' d' qu' ij sz ch ng ak -ban -ik [[ ]] <a> &amp; не по ся ого ей
"""


def alphabets():
    """Characters by the first word of their names, and by their category."""
    found = defaultdict(list)
    for sign in map(chr, [*range(0x20, 0xD800), *range(0xE000, 0x20100), *range(0xE0000, 0xE0200)]):
        kind = unicodedata.category(sign)
        found[unicodedata.name(sign, "?").split()[0] if kind[0] in "LM" else kind].append(sign)
    return {name: signs for name, signs in found.items() if len(signs) > 8}


def make_text(chance, own, every):
    """Long runs of a few units are what fills a buffer."""

    def some(most):
        return int(most ** chance.random())

    def unit():
        plain = ["abcdefghijklmnopqrstuvwxyz", "aeiouy", "AEIXVCDLMWSHQ", "0123456789", SIGNS, PARTS.split()]
        signs = chance.choice(chance.choice([plain, plain, own, own, every]))
        signs = signs[: chance.choice([80, 200, None])]
        return "".join(chance.choices(signs, k=some(4)))

    def run():
        units = [unit() for _ in range(some(8))] + [" "] * (chance.random() < 0.3)
        count = some(chance.choice([4, 40, 300]))
        return "".join(units * count if chance.random() < 0.6 else chance.choices(units, k=count))[:900]

    return chance.choice(["", " "]).join(run() for _ in range(some(6)))[:1500]


def ordinary_texts(chance, own, language):
    letters = [sign for signs in own for sign in signs[:12000]]
    first = next((sign for sign in letters if is_ordinary(sign, language)), "")
    letters = [sign for sign in letters if is_ordinary(first + sign, language)]
    small = [sign for sign in letters if not sign.isupper()]

    def word():
        signs = chance.choice([small[:26], small[:64], letters[:130], letters, "0123456789", PARTS.split()])
        units = ["".join(chance.choices(signs, k=chance.randint(1, 3))) for _ in range(chance.randint(1, 6))]
        units += chance.choice([[], [], [], ["'"], ["-"]])
        text = "".join(chance.choices(units, k=int(24 ** chance.random())))[: chance.choice([3, 8, 24, 24])]
        return text + "." * (chance.random() < 0.1)

    while letters:
        words = [text for _ in range(int(16 ** chance.random())) if is_ordinary(text := word(), language)]
        if is_ordinary(text := " ".join(words * chance.choice([1, 1, 1, 8])), language) and text:
            yield text


def first_failure(texts, language):
    """The index of the first text that fails in a fresh child process, and how it does."""
    with mmap.mmap(-1, 8) as reached, tempfile.TemporaryFile() as printed:
        if not (child := os.fork()):
            faulthandler.disable()
            os.dup2(printed.fileno(), 1)
            os.dup2(printed.fileno(), 2)
            try:
                for index, text in enumerate(texts):
                    reached[:] = index.to_bytes(8)
                    signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
                    phonemise(text, language)
                    if os.fstat(2).st_size:
                        break
                else:
                    os._exit(42)  # not 0, which espeak-ng itself might exit with
            finally:
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        printed.seek(0)
        output = printed.read().decode(errors="replace")
        how = (
            " ".join(re.findall(r"(?:ERROR: \w+: |(?=READ|WRITE)|#[0-2] \w+ +(?:in )?)(\S+)", output)[:5])
            or output[:100].strip()
        )
        return None if status == 42 else (int.from_bytes(reached[:]), f"status {status}: {how}")


def cut_down(text, language, tries=60):
    size = len(text) // 2
    while size and tries:
        start = 0
        while start < len(text) and tries:
            shorter, tries = text[:start] + text[start + size :], tries - 1
            text, start = (shorter, start) if first_failure([shorter], language) else (text, start + size)
        size //= 2
    return text


def turns(given, languages):
    """Each seed and language in turn, once round or until the time is up."""
    deadline = time.monotonic() + (given.seconds or float("inf"))
    for seed in count(given.seed) if given.seconds else [given.seed]:
        for language in random.Random(seed).sample(languages, len(languages)):
            if time.monotonic() > deadline:
                return
            yield seed, language


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("languages", nargs="*")
    parser.add_argument("--texts", type=int, default=2000, help="for each language")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--tries", type=int, default=60, help="to cut a finding down")
    parser.add_argument("--findings", type=int, default=3, help="after which a language is left")
    parser.add_argument("--ordinary", action="store_true")
    parser.add_argument("--seconds", type=float, help="go round the languages again and again for so long")
    given = parser.parse_args()
    known, signs = languages(), alphabets()
    every = [*signs.values(), *(signs[name] for name in [*SCRIPTS, "So", "No", "Nd", "Po", "Sm"] * 4)]
    read = characters = findings = 0
    for seed, language in turns(
        given, given.languages or list({name: code for code, name in known.items()}.values())
    ):
        chance = random.Random(f"{seed} {language}")
        scripts = [name for name, codes in SCRIPTS.items() if language.split("-")[0] in codes.split()]
        own = [signs[name] for name in scripts or ["LATIN"]]
        odd = (make_text(chance, own, every) for _ in range(given.texts))
        texts = list(islice(ordinary_texts(chance, own, language) if given.ordinary else odd, given.texts))
        start = 0
        for _ in range(given.findings):
            if not (failure := first_failure(texts[start:], language)):
                start = len(texts)
                break
            start += failure[0] + 1
            text, findings = texts[start - 1], findings + 1
            alone = first_failure([text], language)
            shown = (
                repr(cut_down(text, language, given.tries)) if alone else f"text {start - 1}, after others"
            )
            print(language, failure[1], shown, sep="\t", flush=True)
        read, characters = read + start, characters + sum(map(len, texts[:start]))
    seconds = sum(os.times()[:4])
    print(f"{read:,} texts, {characters:,} characters, {findings} findings, {seconds:.0f} CPU seconds")
    return bool(findings)


if __name__ == "__main__":
    sys.exit(main())
