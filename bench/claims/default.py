"""The default voice, from labels and from text."""

from collections.abc import Iterator
from pathlib import Path

from bench.claims._scoring import Row, as_heard, errors, score_table, trained


def rows(work: Path) -> Iterator[Row]:
    for size in (100, 200, 1000):
        voice = trained({}, size, work)
        yield "`default`", size, errors(voice) | as_heard(voice)
        yield "`default` through pyworld", size, errors(voice, through_pyworld=True)
    for size in (100, 1000):
        for model in ("hsmm", "default"):
            voice = trained({"model": model}, size, work, language="en-us", from_text=True)
            yield f"`{model}` from text", size, errors(voice) | as_heard(voice)


def report(work: Path) -> str:
    return score_table(rows(work))
