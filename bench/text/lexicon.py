"""What a lexicon of 100,000 entries adds to the first and to later calls: `python -m bench.text.lexicon`."""

import os
import random
import tempfile
import time
from pathlib import Path

import spssx

ENTRIES = 100_000


def cpu_seconds(voice: spssx.Voice, lexicon: Path | None) -> float:
    start = time.process_time()
    voice.speak("Hello.", lexicon=lexicon)
    return time.process_time() - start


def main() -> None:
    chance = random.Random(0)
    words = {"".join(chance.choices("abcdefghijklmnopqrstuvwxyz", k=9)) for _ in range(ENTRIES)}
    text = "".join(f"{word}\ttəmˈɑːtoʊ\n" for word in sorted(words))
    voice = spssx.Voice.load()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SPSSX_LEXICONS"] = folder
        given, own = Path(folder, "given.tsv"), Path(folder, "en.txt")
        usual = min(cpu_seconds(voice, None) for _ in range(5))
        print(f"no lexicon: {1000 * usual:.0f} ms")
        for name, file, lexicon in ("lexicon=FILE", given, given), ("the user's own", own, None):
            file.write_text(text, encoding="utf-8")
            first, *later = (cpu_seconds(voice, lexicon) for _ in range(6))
            print(f"{name}: {1000 * first:.0f} ms at first, then {1000 * min(later):.0f} ms")


if __name__ == "__main__":
    main()
