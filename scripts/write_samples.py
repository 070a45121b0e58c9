"""Writes the README's samples, from voices that the benchmarks keep in their work folder.

python scripts/write_samples.py DIR
"""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "samples"
TEXT = "I was made on a small computer. Your parcel costs $3.50, and comes on March 3. Is that all right?"

if __name__ == "__main__":
    for name in "slt-100", "slt-1000", "lj-80":
        voice, output = Path(sys.argv[1], f"{name}.spssx"), FOLDER / f"{name}.mp3"
        subprocess.run([sys.executable, "-m", "spssx", "say", TEXT, "-v", voice, "-o", output], check=True)
