"""The wait for the first block of a 20-word sentence, beside another installation of spssx.

    python -m bench.first_block VOICE [OTHER_PYTHON OTHER_VOICE]

Each sentence is new to the process, so that no cache has seen it. The two installations take turns.
"""

import os
import subprocess
import sys
from statistics import median

from bench.engine import prompts

TIMER = """
import statistics, sys, time, spssx
voice, times = spssx.Voice.load(sys.argv[1]), []
voice.speak("Warm up.")
for sentence in sys.argv[2:]:
    start = time.perf_counter()
    next(voice.stream(sentence))
    times.append(time.perf_counter() - start)
print(statistics.median(times))
"""


def sentences(count: int = 40) -> list[str]:
    words = [word.strip(".,;?!").lower() for prompt in prompts() for word in prompt.split()]
    return [" ".join(words[20 * at : 20 * at + 20]).capitalize() + "." for at in range(count)]


def first_block_seconds(python: str, voice: str) -> float:
    own = python == sys.executable
    environment = {name: value for name, value in os.environ.items() if own or name != "PYTHONPATH"}
    return float(subprocess.check_output([python, "-c", TIMER, voice, *sentences()], env=environment))


if __name__ == "__main__":
    sides = [(sys.executable, sys.argv[1]), *([(sys.argv[2], sys.argv[3])] if sys.argv[2:] else [])]
    turns = [[first_block_seconds(*side) for side in sides] for _ in range(3)]
    ours, *other = map(median, zip(*turns, strict=True))
    print(f"{1e3 * ours:.1f} ms", *(f"against {1e3 * each:.1f} ms: {ours / each:.2f}" for each in other))
