"""Trains the built-in English voice from CMU ARCTIC slt's recordings and prompts.

    python scripts/train_builtin_voice.py path/to/arctic-slt

The corpus needs its COPYING, and a train.list that leaves out the sentences kept for scoring.
Every committed copy of the voice stays in git's history, so replace it rarely.
"""

import argparse
import dataclasses
import sys
from pathlib import Path

import spssx
from spssx._output import atomic_file

MAX_BYTES = 6_000_000
OUTPUT = Path(__file__).resolve().parents[1] / "src" / "spssx" / "voice" / "builtin.spssx"
CREDIT = (
    "Trained by spssx on the CMU ARCTIC database, speaker slt, recorded at Carnegie Mellon University's "
    "Language Technologies Institute. This is a modification: it holds model parameters, and no recordings."
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=OUTPUT)
    for name, kind in {"model": str, "config": Path, "limit": int, "work": Path, "jobs": int}.items():
        parser.add_argument(f"--{name}", type=kind, help="as in spssx train")
    options = vars(parser.parse_args())
    corpus, output = options.pop("corpus"), options.pop("output")
    if not (corpus / "COPYING").is_file():
        sys.exit(f"{corpus / 'COPYING'} is missing, and the voice must carry that notice.")

    ids = corpus / "train.list"
    parts = spssx.train(corpus, ids=ids, language="en-us", from_text=True, progress=True, **options)._parts
    record = {**parts.record, "corpus": "CMU ARCTIC slt", "notice": f"{CREDIT}\n{parts.record['notice']}"}
    content = dataclasses.replace(parts, record=record).file_bytes()
    if len(content) > MAX_BYTES:
        sys.exit(
            f"The voice takes {len(content):,} bytes, over {MAX_BYTES:,}; train a smaller one with --config."
        )
    with atomic_file(output) as file:
        file.write(content)
    print(f"Wrote {output}: {len(content):,} bytes, from {record['sentences']} sentences.")


if __name__ == "__main__":
    main()
