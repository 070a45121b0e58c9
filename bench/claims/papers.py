"""Each paper's system beside the baseline, at the corpus sizes of its main comparison."""

from collections.abc import Iterator
from pathlib import Path

from bench.claims._scoring import Row, errors, score_table, trained

SIZES = {
    "hsmm": (50, 100, 200, 400, 450, 800, 1000),
    "soft-tree": (100, 200, 400, 800),
    "frame-gcrf": (50, 100, 200, 400),
    "state-gcrf": (50, 100, 200, 400, 800),
    "rich-context": (450,),
    "polynomial": (1000,),
}


def rows(work: Path) -> Iterator[Row]:
    for size in SIZES["hsmm"]:
        for model in (model for model, sizes in SIZES.items() if size in sizes):
            yield f"`{model}`", size, errors(trained({"model": model}, size, work))


def report(work: Path) -> str:
    return score_table(rows(work))
