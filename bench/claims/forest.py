"""The forest, which learns from nothing, and its margin over the baseline."""

from collections.abc import Iterator

from bench.claims._scores import errors
from bench.claims._studio import Studio
from bench.claims._systems import System
from bench.claims._tables import ERRORS, cells, markdown, titles


def rows(studio: Studio) -> Iterator[list[str]]:
    for corpus, size in studio.cases(1000):
        baseline = errors(studio.speech(System(corpus, size, "hsmm"), "flat"))
        ours = errors(studio.speech(System(corpus, size, "forest"), "flat"))
        yield [f"{corpus.title} {size:,}", "`hsmm`", *cells(baseline, ERRORS)]
        yield ["", "`forest`", *cells(ours, ERRORS)]
        yield ["", "Margin", *cells(ours, ERRORS, baseline)]


def report(studio: Studio) -> str:
    return markdown(["Sentences", "System", *titles(ERRORS)], rows(studio))
