"""The measures, their values over a set of sentences, and bootstrap intervals."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from spssx._arrays import Floats
from spssx.voice._model import STREAMS

# One sentence's share of each measure: a sum, and what to divide it by.
Tally: TypeAlias = dict[str, tuple[float, float]]

JUDGED = ("spectrum", "pitch")  # the streams whose generated trajectories have likelihoods
_RESAMPLES = 2000


@dataclass(frozen=True)
class Measure:
    """Its value is `finish` of the mean over the frames, phones or sentences that it counts."""

    title: str
    digits: int
    finish: Callable[[Floats], Floats] = np.asarray

    def shown(self, value: float | None, sign: str = "") -> str:
        return "none" if value is None else f"{value:{sign}.{self.digits}f}"


ERRORS = {
    "mcd_db": Measure("Distortion, dB", 3),
    "f0_cents": Measure("Pitch error, cents", 1, np.sqrt),
    "vuv_percent": Measure("Voicing error, %", 2),
    "gv_ratio": Measure("Variance ratio", 3, np.exp),
    "duration_ms": Measure("Duration error, ms", 1, np.sqrt),
}
LIKELIHOODS = {
    "log_likelihood": Measure("Log-likelihood", 3),
    **{f"log_likelihood_{s}": Measure(f"Log-likelihood of {s}", 3) for s in STREAMS},
    **{f"generated_likelihood_{s}": Measure(f"Log-likelihood of generated {s}", 3) for s in JUDGED},
    **{f"gv_likelihood_{s}": Measure(f"GV log-likelihood of generated {s}", 2) for s in JUDGED},
}
MEASURES = ERRORS | LIKELIHOODS


def tally_of(values: Floats) -> tuple[float, float]:
    return float(values.sum(dtype=np.float64)), values.size


class Scores:
    """One voice's tallies. A measure that nothing counted towards is None."""

    def __init__(self, tallies: Mapping[str, Tally]) -> None:
        self._names = list(tallies)
        self._tallies = np.array([[t.get(key, (0, 0)) for key in MEASURES] for t in tallies.values()], float)

    def to_json(self) -> dict[str, Any]:
        by_sentence = _finished(self._tallies)
        return {
            "sentences": len(self._names),
            **_named(self._values()),
            "intervals": _intervals(self._resampled()),
            "by_sentence": dict(zip(self._names, map(_named, by_sentence), strict=True)),
        }

    def minus(self, other: "Scores") -> dict[str, Any]:
        """Differences on the same sentences. Both sides draw the same resamples, so intervals are paired."""
        intervals = _intervals(self._resampled() - other._resampled())
        return {**_named(self._values() - other._values()), "intervals": intervals}

    def _values(self) -> Floats:
        return _finished(self._tallies.sum(axis=0))

    def _resampled(self) -> Floats:
        count = len(self._names)
        draws = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _RESAMPLES)
        resampled = _finished(np.tensordot(draws, self._tallies, 1))
        # A lone sentence says nothing of how sentences differ.
        return np.where((self._tallies[..., 1] > 0).sum(axis=0) > 1, resampled, np.nan)


def _finished(tallies: Floats) -> Floats:
    """(..., measures, 2) to (..., measures)."""
    with np.errstate(invalid="ignore"):
        means = tallies[..., 0] / tallies[..., 1]
    return np.stack([measure.finish(means[..., k]) for k, measure in enumerate(MEASURES.values())], axis=-1)


def _named(values: Floats | Sequence[float]) -> dict[str, float | None]:
    return {k: round(float(v), 5) if np.isfinite(v) else None for k, v in zip(MEASURES, values, strict=True)}


def _intervals(resampled: Floats) -> dict[str, list[float] | None]:
    """The central 95% of each measure."""
    defined = (column[np.isfinite(column)] for column in resampled.T)
    return {
        key: np.percentile(values, [2.5, 97.5]).round(5).tolist() if len(values) else None
        for key, values in zip(MEASURES, defined, strict=True)
    }
