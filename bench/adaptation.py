"""Adapting to a second speaker, against training on the same sentences and against no change.

    python -m bench.adaptation [--voice VOICE] [--sentences 10 ...] [--narrow] [--seed N]

The speaker is Allison Smith, in Debian's asterisk-core-sounds-en-g722 (16 kHz; decoding needs `pip install
G722`) or, with --narrow, asterisk-core-sounds-en-wav (8 kHz). The voice is the built-in one by default.
"""

import argparse
import gzip
import random
import re
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

import spssx

SOUNDS = Path("/usr/share/asterisk/sounds/en_US_f_Allison")
TRANSCRIPTS = Path("/usr/share/doc/asterisk-core-sounds-en/core-sounds-en.txt.gz")
PLAIN_SENTENCE = re.compile(r"([\w-]+): +((?:[A-Za-z',.?!-]+ +){4,24}[A-Za-z']+[.?!]*)\s*")
TEST_SENTENCES = 60
SHOWN = "mcd_db", "f0_cents", "vuv_percent", "duration_ms"


def write_corpus(folder: Path, narrow: bool) -> list[str]:
    """Prompts of 5 to 25 plain words, each text once."""
    with gzip.open(TRANSCRIPTS, "rt", errors="replace") as lines:
        prompts = [found.groups() for found in map(PLAIN_SENTENCE.fullmatch, lines) if found]
    names = {text.lower(): (name, text) for name, text in prompts if (SOUNDS / f"{name}.wav").exists()}
    (folder / "wav").mkdir(parents=True)
    for name, text in names.values():
        target = folder / "wav" / f"{name}.wav"
        target.with_suffix(".txt").write_text(text)
        if narrow:
            shutil.copy(SOUNDS / f"{name}.wav", target)
        else:
            from G722 import G722

            samples = G722(16000, 64000).decode((SOUNDS / f"{name}.g722").read_bytes())
            soundfile.write(target, np.array(samples, np.int16), 16000)
    return sorted(name for name, _ in names.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--voice", type=Path)
    parser.add_argument("--sentences", type=int, nargs="+", default=[10])
    parser.add_argument("--narrow", action="store_true")
    parser.add_argument("--seed", type=int, default=0, help="which sentences are heard, and which scored")
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    voice, won = spssx.Voice.load(arguments.voice), True
    with tempfile.TemporaryDirectory() as scratch:
        corpus, shared = Path(scratch) / "allison", {"work": Path(scratch) / "work", "jobs": arguments.jobs}
        names = write_corpus(corpus, arguments.narrow)
        random.Random(arguments.seed).shuffle(names)
        test, pool = names[:TEST_SENTENCES], names[TEST_SENTENCES:]

        def distortion(title: str, heard: int, candidate: spssx.Voice) -> float:
            scores = spssx.evaluate(candidate, corpus, ids=test, **shared)
            print(f"| {title} | {heard} |", *(f"{scores[key]:.2f} |" for key in SHOWN), flush=True)
            return scores["mcd_db"]

        print("| Voice | Sentences | Distortion, dB | Pitch, cents | Voicing, % | Duration, ms |")
        print("|---" * 6 + "|")
        unadapted = distortion("unadapted", 0, voice)
        for count in arguments.sentences:
            heard = pool[:count]
            trained = spssx.train(corpus, ids=heard, language="en-us", **shared)
            best_other = min(unadapted, distortion("trained", len(heard), trained))
            adapted = spssx.adapt(voice, corpus, ids=heard, **shared)
            won &= distortion("adapted", len(heard), adapted) < best_other
    return 0 if won else 1


if __name__ == "__main__":
    sys.exit(main())
