"""Training the default voice on 1,000 sentences with two jobs, from nothing. It takes a few minutes."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench.speed._timing import CORPUS, Row


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        voice = Path(folder) / "voice.spssx"
        arguments = ["train", CORPUS, "--ids", CORPUS / "train.list", "--jobs", "2", "-o", voice]
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, "-m", "spssx", *arguments], stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, size = time.perf_counter() - start, voice.stat().st_size
    assert status == 0, "training failed"
    title = "Training `default` on 1,000 sentences"
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [
        Row(f"{title} with two jobs, analysis included", seconds, target=300),
        Row(f"{title}, peak memory of the largest process", peak / 1e6, target=3000, unit="MB"),
        Row(f"{title}, voice file", size / 1e6, target=12, unit="MB"),
    ]
