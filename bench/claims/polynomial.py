"""What each option of the polynomial model does, and how far its spectrum jumps between phones."""

from typing import Any

import numpy as np

from bench.claims._scores import on_features, scored_on
from bench.claims._studio import Studio
from bench.claims._systems import System, every_stream
from bench.claims._tables import ERRORS, cells, markdown, titles
from spssx._arrays import Floats, Ints
from spssx.evaluation._scoring_set import ScoringSet

SENTENCES = 400
VARIANTS: dict[str, dict[str, Any]] = {
    "k-means": {"tying": "k-means"},
    "unshrunk": {"shrinkage": 0},
    "unsmoothed": {"smoothing": 0},
    "whole-voicing": {"inner_voicing": False},
    "unmoved": {"resegmentations": 0},
}
KEYS = *ERRORS, "gv_ratio", "duration_ms"


def jumps(spectrum: Floats, durations: Ints) -> Floats:
    """The cepstral distance in dB, without c0, between the two frames at each phone boundary."""
    joins = np.cumsum(durations.sum(axis=1))[:-1]
    joins = joins[(joins > 0) & (joins < len(spectrum))]
    return (
        10 / np.log(10) * np.sqrt(2) * np.linalg.norm(spectrum[joins, 1:] - spectrum[joins - 1, 1:], axis=1)
    )


def mean_jumps(test: ScoringSet) -> list[float]:
    """Of the voice without and with global variance, and of the recordings, at the labels' boundaries."""
    found = []
    for index in range(len(test.analysed.corpus.utterances)):
        label = test.label(index)
        contexts = test.parts.questions.ask(label.contexts)
        durations = test.parts.state_durations(contexts, label)
        spoken = [test.parts.generate(contexts, durations, gv) for gv in (False, True)]
        found.append([jumps(each.spectrum, durations) for each in (*spoken, test.natural(index))])
    return [float(np.concatenate(column).mean()) for column in zip(*found, strict=True)]


def report(studio: Studio) -> str:
    corpus, rows = studio.first, []
    (size,) = studio.sizes(corpus, SENTENCES)
    systems = [System(corpus, size, name) for name in ("hsmm", "polynomial-paper", "polynomial")]
    for name, options in VARIANTS.items():
        systems.append(System(corpus, size, f"polynomial-{name}", every_stream("polynomial", **options)))
    for system in systems:
        with scored_on(studio, system) as test:
            plain, sharpened, natural = mean_jumps(test)
        rows.append(
            [system.title, *cells(on_features(studio, system), KEYS), f"{plain:.2f}", f"{sharpened:.2f}"]
        )
    rows.append(["The recordings", *[""] * len(KEYS), f"{natural:.2f}", ""])
    return markdown(["System", *titles(KEYS), "Jump, dB", "with global variance"], rows)
