"""Our voices as HTS was scored: through pyworld's vocoder, with the pauses that timed labels give."""

from dataclasses import replace

from bench.claims._scores import errors
from bench.claims._studio import Studio
from bench.claims._systems import System
from bench.claims._tables import ERRORS, cells, markdown, titles


def report(studio: Studio) -> str:
    if not (slt := studio.corpora.get("slt")) or not (labelled := slt.with_labels()):
        return "This needs a copy of slt with the HTS demo's labels in labels/, and its questions.hed."
    rows = []
    for size in studio.sizes(slt, 100, 1000):
        for title, system in {
            "`hsmm`, from labels": System(labelled, size, "hsmm"),
            "`forest`, from text": System(slt, size, "forest"),
        }.items():
            spoken = replace(studio.speech(system, "pyworld"), corpus=labelled)
            rows.append([f"{size:,}", title, *cells(errors(spoken), ERRORS)])
    return markdown(["Sentences", "System", *titles(ERRORS)], rows)
