"""The default voice, and its margin over the baseline."""

from collections.abc import Iterator

from bench.claims._scores import errors, word_errors
from bench.claims._studio import Studio
from bench.claims._systems import System
from bench.claims._tables import ERRORS, Tallies, cells, markdown, titles

KEYS = *ERRORS, "wer_percent"


def scores(studio: Studio, system: System) -> Tallies:
    return errors(studio.speech(system, "flat")) | word_errors(studio.speech(system))


def rows(studio: Studio) -> Iterator[list[str]]:
    for corpus, size in studio.cases(1000):
        baseline, ours = (scores(studio, System(corpus, size, name)) for name in ("hsmm", "default"))
        yield [f"{corpus.title} {size:,}", "`hsmm`", *cells(baseline, KEYS)]
        yield ["", "`default`", *cells(ours, KEYS)]
        yield ["", "Margin", *cells(ours, KEYS, baseline)]


def report(studio: Studio) -> str:
    return markdown(["Sentences", "System", *titles(KEYS)], rows(studio))
