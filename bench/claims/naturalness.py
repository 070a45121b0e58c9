"""Predicted ratings and likeness of the default voice, between its plain self and the recordings."""

from collections.abc import Iterator

from bench.claims._scores import marks
from bench.claims._studio import Spoken, Studio
from bench.claims._systems import System
from bench.claims._tables import cells, markdown, titles

KEYS = "quality", "enjoyment", "likeness"


def heard(studio: Studio) -> Iterator[tuple[str, Spoken]]:
    for corpus in studio.corpora.values():
        yield f"{corpus.title}: recordings", studio.copy(corpus, "recordings")
        yield "Vocoded", studio.copy(corpus, "vocoded-finely")
        for size in (size for own, size in studio.cases(1000) if own is corpus):
            yield f"`default` {size:,}", studio.speech(System(corpus, size))
        yield "Plain", studio.speech(System(corpus, size), "plain")


def report(studio: Studio) -> str:
    return markdown(
        ["Speech", *titles(KEYS)], ([title, *cells(marks(each), KEYS)] for title, each in heard(studio))
    )
