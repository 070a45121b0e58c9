"""A small convolutional network over the phones of an utterance, which sees what lies beyond a label.

h = x W₀. Each layer adds [r, r of k phones before, r of k phones after] W to h, where r = max(h, 0) and k
doubles from layer to layer. The output is max(h, 0) W. A matrix's last row is its bias.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spssx._arrays import Arrays, Floats, Ints

LAYERS = 4


def shapes(inputs: int, width: int, outputs: int) -> list[tuple[int, int]]:
    return [(inputs + 1, width), *[(3 * width + 1, width)] * LAYERS, (width + 1, outputs)]


def forward(
    weights: Sequence[Floats], x: Floats, utterance: Ints, dropout: Floats | None = None
) -> tuple[Floats, list[Floats]]:
    """The outputs, and what each matrix was given. `dropout` scales each r: (LAYERS + 1, phones, width)."""
    given, hidden = [x], x @ weights[0][:-1] + weights[0][-1]
    for layer, matrix in enumerate(weights[1:]):
        active = np.maximum(hidden, 0) if dropout is None else np.maximum(hidden, 0) * dropout[layer]
        if layer < LAYERS:
            active = np.hstack([active, *(shifted(active, utterance, k) for k in (2**layer, -(2**layer)))])
        given.append(active)
        output = active @ matrix[:-1] + matrix[-1]
        hidden = hidden + output if layer < LAYERS else output
    return hidden, given


def shifted(rows: Floats, utterance: Ints, by: int) -> Floats:
    """The row of `by` phones before each; 0 where that lies outside its utterance."""
    to, source = (slice(by, None), slice(-by)) if by > 0 else (slice(by), slice(-by, None))
    result = np.zeros_like(rows)
    result[to] = rows[source]
    result[to][utterance[to] != utterance[source]] = 0
    return result


@dataclass(frozen=True, eq=False)
class Networks:
    """The engine predicts `mean` + `unit` × their average. A weight is its code × its column's scale."""

    questions: Ints
    codes: tuple[Ints, ...]  # for each matrix: (networks, rows, columns)
    scales: tuple[Floats, ...]  # (networks, 1, columns)
    mean: Floats
    unit: Floats

    def arrays(self) -> Arrays:
        return {
            "questions": self.questions.astype(np.uint32),
            "mean": self.mean,
            "unit": self.unit,
            **{f"code{index}": code for index, code in enumerate(self.codes)},
            **{f"scale{index}": scale for index, scale in enumerate(self.scales)},
        }
