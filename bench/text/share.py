"""The share of held_out.tsv's model-labelled sentences that are read right: `python -m bench.text.share`.

In a reading, `(a|b)` allows either, ` // ` ends a sentence, and `word/ipa/` also asks for that IPA. Capitals,
spaces and punctuation do not count, and a sentence is right only if all of it is.
"""

import csv
import logging
import re
from collections import Counter
from pathlib import Path

from spssx.voice._text._front_end import FrontEnd

IPA = re.compile(r"(?<=\S)/(\S+?)/(?=\s|$)")
UNCOUNTED = re.compile(r"[-\s.,:;!?'’—…\ufe0f]")


def is_right(words: str, ipa: str, reading: str) -> bool:
    pattern = UNCOUNTED.sub("", IPA.sub("", reading))
    sounds = ".*".join(IPA.findall(reading))
    said = UNCOUNTED.sub("", words.lower()).replace("(", "").replace(")", "")
    return bool(re.fullmatch(pattern, said) and re.search(sounds, re.sub("[ˈˌ ]", "", ipa)))


def main() -> None:
    logging.disable(logging.WARNING)
    with (Path(__file__).parent / "held_out.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    right: Counter[str] = Counter()
    for row in rows:
        lines = list(FrontEnd(row["language"]).show(row["text"].replace(r"\n", "\n").replace(r"\r", "\r")))
        words, ipa = " // ".join(lines[::2]), " ".join(lines[1::2])
        if is_right(words, ipa, row["reading"]):
            right[row["language"]] += 1
        else:
            print(f"{row['kind']}: {row['text']}\n  said   {words} {ipa}\n  wanted {row['reading']}")
    for language, count in Counter(row["language"] for row in rows).items():
        print(f"{language}: {right[language]} of {count}")
    print(f"{right.total()} of {len(rows)} ({right.total() / len(rows):.1%})")


if __name__ == "__main__":
    main()
