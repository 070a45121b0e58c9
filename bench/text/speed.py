"""The share of speaking that goes on reading text into phones: `python -m bench.text.speed`."""

import csv
import time
from collections.abc import Callable
from pathlib import Path

import spssx


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    with (Path(__file__).parent / "held_out.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        text = "\n\n".join(
            row["text"] for row in rows if row["language"] == "en-us" and "\\" not in row["text"]
        )
    voice = spssx.Voice.load()
    reading = min(cpu_seconds(lambda: list(voice._shown(text, None, True))) for _ in range(3))
    speaking = min(cpu_seconds(lambda: voice.speak(text, plain=True)) for _ in range(3))
    print(f"reading {reading:.3f} s of speaking {speaking:.3f} s: {reading / speaking:.1%}")


if __name__ == "__main__":
    main()
