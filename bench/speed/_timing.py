"""What every speed benchmark shares."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

CORPUS = Path(os.environ.get("SPSSX_CORPUS", Path(__file__).resolve().parents[3] / "shared" / "arctic-slt"))


@dataclass(frozen=True)
class Row:
    """With a peer, `target` is the least ratio of its figure to ours; without, the most that ours may be."""

    work: str
    ours: float
    peer: str = ""
    theirs: float | None = None
    target: float | None = None
    unit: str = "s"


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def cpu_seconds() -> float:
    """CPU time so far of this process and its finished children."""
    return sum(os.times()[:4])


def corpus_names(listing: str) -> list[str]:
    return (CORPUS / listing).read_text().split()
