"""The wait for the first block of a 20-word sentence, beside another installation of spssx.

    python -m bench.first_block VOICE [OTHER_PYTHON OTHER_VOICE]

It gives the best of 20 tries at one sentence, and the median of 40 sentences that no cache has seen. The two
installations take turns. Beside commit 3c4f5b7 and its default voice, the target is 0.6.
"""

import os
import subprocess
import sys

import numpy as np

from bench.engine import prompts

TWENTY_WORDS = (
    "The quick brown fox jumps over the lazy dog "
    "while seven small children watch from the old stone bridge nearby."
)
TIMER = """
import statistics, sys, time, spssx
voice, times = spssx.Voice.load(sys.argv[1]), []
voice.speak("Warm up.")
for sentence in sys.argv[2:]:
    start = time.perf_counter()
    next(voice.stream(sentence))
    times.append(time.perf_counter() - start)
print(min(times[:20]), statistics.median(times[20:]))
"""


def sentences(count: int = 40) -> list[str]:
    words = [word.strip(".,;?!").lower() for prompt in prompts() for word in prompt.split()]
    return [" ".join(words[20 * at : 20 * at + 20]).capitalize() + "." for at in range(count)]


def first_block_seconds(python: str, voice: str) -> list[float]:
    own = python == sys.executable
    environment = {name: value for name, value in os.environ.items() if own or name != "PYTHONPATH"}
    command = [python, "-c", TIMER, voice, *[TWENTY_WORDS] * 20, *sentences()]
    return list(map(float, subprocess.check_output(command, env=environment).split()))


if __name__ == "__main__":
    sides = [(sys.executable, sys.argv[1]), *([(sys.argv[2], sys.argv[3])] if sys.argv[2:] else [])]
    turns = np.median([[first_block_seconds(*side) for side in sides] for _ in range(5)], axis=0)
    for title, (ours, *other) in zip(["Repeated", "New"], 1e3 * turns.T, strict=True):
        print(f"{title}: {ours:.1f} ms", *(f"against {each:.1f} ms: {ours / each:.2f}" for each in other))
