"""What the regulariser, the chain and the regions each give the GCRFs, in distortion, on one speaker."""

from bench.claims._studio import Studio
from bench.claims._tables import markdown
from bench.claims.papers import margin

SYSTEMS = (
    "frame-gcrf-plain-coarse",
    "frame-gcrf-overlapping",
    "frame-gcrf-grown",
    "frame-gcrf-soft",
    "state-gcrf-paper",
    "state-gcrf-plain-trees",
    "state-gcrf-plain-regions",
    "state-gcrf-unchained",
    "state-gcrf-grown",
    "state-gcrf-soft",
)


def report(studio: Studio) -> str:
    cases = studio.cases()[:1]
    rows = [[name, *(margin(studio, *case, name, "mcd_db") for case in cases)] for name in SYSTEMS]
    return markdown(["System", *(f"{corpus.title} {size}" for corpus, size in cases)], rows)
