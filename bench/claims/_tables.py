"""Figures with bootstrap intervals, as Markdown."""

from collections.abc import Iterable, Sequence

import numpy as np

from spssx._arrays import Floats
from spssx.evaluation._measures import MEASURES, Measure

# For each measure and sentence, a sum and what to divide it by.
Tallies = dict[str, list[tuple[float, float]]]

RESAMPLES = 2000
ERRORS = "mcd_db", "f0_cents", "vuv_percent"
COLUMNS = MEASURES | {
    "mcd_db": Measure("Distortion, dB", 2),
    "f0_cents": Measure("Pitch, cents", 0, np.sqrt),
    "vuv_percent": Measure("Voicing, %", 1),
    "gv_ratio": Measure("Variance ratio", 2, np.exp),
    "duration_ms": Measure("Duration, ms", 1, np.sqrt),
    "wer_percent": Measure("Word errors, %", 1),
    "quality": Measure("Quality", 2),
    "enjoyment": Measure("Enjoyment", 2),
    "nisqa": Measure("NISQA", 2),
    "likeness": Measure("Likeness", 3),
}


def draws(tallies: Tallies, key: str) -> Floats:
    """The measure on the sentences as they are, and then on resamples that depend only on their number."""
    rows = np.array(tallies[key], float)
    counts = np.random.default_rng(0).multinomial(len(rows), np.full(len(rows), 1 / len(rows)), RESAMPLES)
    sums = np.vstack([np.ones(len(rows)), counts]) @ rows
    return COLUMNS[key].finish(sums[:, 0] / sums[:, 1])


def cell(tallies: Tallies, key: str, baseline: Tallies | None = None) -> str:
    """The value, or its margin over `baseline` on the same resamples, ± half the width of the central 95%."""
    if key not in tallies:
        return ""
    values = draws(tallies, key) - (0 if baseline is None else draws(baseline, key))
    low, high = np.percentile(values[1:], [2.5, 97.5])
    measure = COLUMNS[key]
    shown = measure.shown(values[0], "" if baseline is None else "+").replace("-", "−")
    return f"{shown}±{measure.shown((high - low) / 2)}"


def cells(tallies: Tallies, keys: Iterable[str], baseline: Tallies | None = None) -> list[str]:
    return [cell(tallies, key, baseline) for key in keys]


def titles(keys: Iterable[str]) -> list[str]:
    return [COLUMNS[key].title for key in keys]


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in [header, *rows]]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])
