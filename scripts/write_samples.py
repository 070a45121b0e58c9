"""Writes the README's samples: the built-in voice, and two that `python -m bench.base --work DIR` keeps.

python scripts/write_samples.py DIR
"""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "samples"
TEXT = "I was made on a small computer. Your parcel costs $3.50, and comes on March 3. Is that all right?"


def write(sample: str, *options: str | Path) -> None:
    output = FOLDER / f"{sample}.mp3"
    subprocess.run([sys.executable, "-m", "spssx", "say", TEXT, *options, "-o", output], check=True)


if __name__ == "__main__":
    write("built-in")
    write("lj-1-minute", "-v", Path(sys.argv[1], "lj-10.spssx"))
    write("lj-9-minutes", "-v", Path(sys.argv[1], "lj-80.spssx"))
