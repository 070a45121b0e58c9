"""Each paper's own system, and ours: margins over the baseline in the measures that the paper claims."""

from bench.claims._corpora import Corpus
from bench.claims._scores import durations, errors
from bench.claims._studio import Studio
from bench.claims._systems import System
from bench.claims._tables import cell, markdown, titles

CLAIMS = {
    "soft-tree-paper": ("f0_cents",),
    "soft-tree": ("f0_cents",),
    "frame-gcrf-paper": ("mcd_db",),
    "frame-gcrf": ("mcd_db",),
    "state-gcrf-plain-coarse": ("mcd_db", "f0_cents", "vuv_percent", "duration_ms"),
    "state-gcrf": ("mcd_db", "f0_cents", "vuv_percent", "duration_ms"),
    "rich-context": ("gv_ratio", "mcd_db"),
    "polynomial-paper": ("mcd_db", "f0_cents"),
    "polynomial": ("mcd_db", "f0_cents"),
}


def margin(studio: Studio, corpus: Corpus, size: int, name: str, key: str) -> str:
    """Audio has no phone boundaries, so durations are scored on features."""
    systems = System(corpus, size, name), System(corpus, size, "hsmm")
    ours, baseline = (
        durations(studio, each) if key == "duration_ms" else errors(studio.speech(each, "flat"))
        for each in systems
    )
    return cell(ours, key, baseline)


def report(studio: Studio) -> str:
    cases = studio.cases(400)
    rows = [
        [name, *titles([key]), *(margin(studio, *case, name, key) for case in cases)]
        for name, keys in CLAIMS.items()
        for key in keys
    ]
    return markdown(["System", "Measure", *(f"{corpus.title} {size}" for corpus, size in cases)], rows)
