"""What each option of the polynomial model does, and how far its spectrum jumps between phones."""

from pathlib import Path
from typing import Any

import numpy as np

from bench.claims._scoring import markdown, trained
from bench.speed._timing import CORPUS
from spssx._arrays import Floats, Ints
from spssx._workers import Workers
from spssx.corpus._read import read_corpus
from spssx.evaluation._scoring_set import ScoringSet, scoring_set
from spssx.voice._model import STREAMS

SENTENCES = 1000
SYSTEMS: dict[str, dict[str, Any] | None] = {
    "`hsmm`": None,
    "`polynomial`": {},
    "With K-means tying": {"tying": "k-means"},
    "Without shrinkage": {"shrinkage": 0},
    "Without smoothing": {"smoothing": 0},
    "Without voicing inside a phone": {"inner_voicing": False},
    "Without re-segmentation": {"resegmentations": 0},
    "The paper's system": {"tying": "k-means", "smoothing": 0, "inner_voicing": False},
}
MEASURES = {"mcd_db": 3, "f0_cents": 1, "vuv_percent": 2, "gv_ratio": 3, "duration_ms": 1}
HEADER = "System", "Distortion, dB", "Pitch, cents", "Voicing, %", "Variance ratio", "Duration, ms"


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


def report(work: Path) -> str:
    rows = []
    for name, options in SYSTEMS.items():
        model = "hsmm" if options is None else "polynomial"
        voice = trained({"model": model, **dict.fromkeys(STREAMS, options or {})}, SENTENCES, work)
        with scoring_set(voice._parts, read_corpus(CORPUS, CORPUS / "dev.list"), work, Workers()) as test:
            scores = test.scores(False, Workers()).to_json()
            plain, sharpened, natural = mean_jumps(test)
        errors = (f"{scores[key]:.{digits}f}" for key, digits in MEASURES.items())
        rows.append([name, *errors, f"{plain:.2f}", f"{sharpened:.2f}"])
    rows.append(["The recordings", *[""] * len(MEASURES), f"{natural:.2f}", ""])
    return markdown([*HEADER, "Jump, dB", "with global variance"], rows)
