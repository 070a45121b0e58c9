"""A 100,000-word EPUB becomes an M4B, on one core and on two. For Linux, with ffprobe.

    python -m bench.audiobook [--words N] [--voice VOICE]

It gives the time and the peak memory of the whole command, and the memory for a tenth of the words.
"""

import argparse
import filecmp
import html
import json
import os
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from typing import NamedTuple

from spssx.training._demo_sentences import SENTENCES

CHAPTER_SHARES = (3, 9, 5, 14, 2, 8, 6, 11, 4, 7, 1, 30)  # uneven, as a real book's are, and longest last


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


def write_epub(path: Path, words: int) -> list[str]:
    """Gives the titles of its chapters."""
    rng = random.Random(0)
    titles = [f"Chapter {number}" for number in range(1, len(CHAPTER_SHARES) + 1)]
    items = '<item id="nav" href="nav.xhtml" media-type="application/xhtml+xml" properties="nav"/>'
    spine = links = ""
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/epub+zip")
        book.writestr("META-INF/container.xml", '<container><rootfile full-path="book.opf"/></container>')
        for number, (title, share) in enumerate(zip(titles, CHAPTER_SHARES, strict=True)):
            body = f"<h1>{title}</h1>"
            left = words * share / sum(CHAPTER_SHARES)
            while left > 0:
                paragraph = " ".join(rng.choices(SENTENCES, k=rng.randint(1, 8)))
                body += f"<p>{html.escape(paragraph)}</p>"
                left -= len(paragraph.split())
            book.writestr(f"{number}.xhtml", f"<html><body>{body}</body></html>")
            items += f'<item id="c{number}" href="{number}.xhtml" media-type="application/xhtml+xml"/>'
            spine += f'<itemref idref="c{number}"/>'
            links += f'<li><a href="{number}.xhtml">{title}</a></li>'
        book.writestr("nav.xhtml", f"<html><body><nav><ol>{links}</ol></nav></body></html>")
        book.writestr("book.opf", f"<package><manifest>{items}</manifest><spine>{spine}</spine></package>")
    return titles


def timed(book: Path, output: Path, cores: int, voice: str | None) -> Run:
    """The command is held to so many cores, and chooses its own number of jobs."""
    command = [sys.executable, "-m", "spssx", "say", "-f", str(book), "-o", str(output)]
    usable = os.sched_getaffinity(0)
    assert len(usable) >= cores, f"this needs {cores} cores"
    os.sched_setaffinity(0, sorted(usable)[:cores])
    start = time.perf_counter()
    child = os.posix_spawn(sys.executable, command + (["-v", voice] if voice else []), os.environ)
    os.sched_setaffinity(0, usable)
    _, status, usage = os.wait4(child, 0)
    assert status == 0, command
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--words", type=int, default=100_000)
    parser.add_argument("--voice")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_epub(folder / "short.epub", arguments.words // 10)
        titles = write_epub(folder / "book.epub", arguments.words)
        short = timed(folder / "short.epub", folder / "short.m4b", 2, arguments.voice)
        one = timed(folder / "book.epub", folder / "one.m4b", 1, arguments.voice)
        two = timed(folder / "book.epub", folder / "two.m4b", 2, arguments.voice)
        assert filecmp.cmp(folder / "one.m4b", folder / "two.m4b", shallow=False), "the two files differ"
        probe = [
            "ffprobe",
            "-v",
            "error",
            "-show_chapters",
            "-show_format",
            "-of",
            "json",
            folder / "two.m4b",
        ]
        found = json.loads(subprocess.check_output(probe))
    assert [chapter["tags"]["title"] for chapter in found["chapters"]] == titles, found["chapters"]
    hours = float(found["format"]["duration"]) / 3600
    megabytes = int(found["format"]["size"]) / 1e6
    print(f"{arguments.words:,} words: {hours:.2f} hours, {megabytes:.0f} MB, {len(titles)} chapters")
    for title, run in ("One core", one), ("Two cores", two), ("Two cores, a tenth of the words", short):
        print(f"{title}: {run.seconds:.1f} s, {run.cpu_seconds:.1f} s of CPU, {run.peak_megabytes:.0f} MB")
    print(f"Two cores are {one.seconds / two.seconds:.2f} times as fast as one")


if __name__ == "__main__":
    main()
