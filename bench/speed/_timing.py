"""What every speed benchmark shares."""

import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

CORPUS = Path(os.environ.get("SPSSX_CORPUS", Path(__file__).resolve().parents[3] / "shared" / "arctic-slt"))
LONGEST_STILLNESS = 5  # seconds


@dataclass(frozen=True)
class Row:
    """With a peer, `target` is the least ratio of its figure to ours; without, the most that ours may be."""

    work: str
    ours: float
    peer: str = ""
    theirs: float | None = None
    target: float | None = None
    unit: str = "s"


class Stillness:
    """A listener to progress, which times the waits between moves of a bar."""

    def __init__(self) -> None:
        self._shown, self._since, self._longest = ("The start", 0.0), time.monotonic(), (0.0, "")

    def __call__(self, step: str, done: float, total: int) -> None:
        if (step, done) != self._shown:
            self._longest = self.longest()
            self._shown, self._since = (step, done), time.monotonic()

    def longest(self) -> tuple[float, str]:
        """The seconds, and the step that moved last before them."""
        return max(self._longest, (time.monotonic() - self._since, self._shown[0]))


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes() -> float:
    """Of this process, on Linux. `getrusage` would count the memory of the process that started it."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def corpus_names(listing: str) -> list[str]:
    return (CORPUS / listing).read_text().split()
