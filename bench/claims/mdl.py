"""The baseline's MDL factor, on held-out training sentences. Each stream is read from its own column."""

from collections.abc import Iterator

from bench.claims._scores import on_features
from bench.claims._studio import Studio
from bench.claims._systems import System, every_stream
from bench.claims._tables import ERRORS, cells, markdown, titles

FACTORS = (0.12, 0.18, 0.25, 0.35, 0.5, 0.7, 1.4, 2, 3)
KEYS = *ERRORS, "duration_ms"


def rows(studio: Studio) -> Iterator[list[str]]:
    for speaker, whole in studio.corpora.items():
        corpus = whole.for_tuning()
        for size in studio.sizes(corpus, 100, 1000 if speaker == "slt" else 100):
            at = {
                factor: on_features(
                    studio, System(corpus, size, f"mdl-{factor}", every_stream("hsmm", mdl_factor=factor))
                )
                for factor in (1, *FACTORS)
            }
            for factor, tallies in at.items():
                yield [
                    corpus.title,
                    str(size),
                    str(factor),
                    *cells(tallies, KEYS, None if factor == 1 else at[1]),
                ]


def report(studio: Studio) -> str:
    return markdown(["Speaker", "Sentences", "Factor, against 1", *titles(KEYS)], rows(studio))
