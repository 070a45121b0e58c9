"""From the path through a text to pieces that begin and end in pauses, and to what they leave out."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spssx._arrays import Floats, Ints
from spssx.alignment._long._heard import FRAME_SECONDS
from spssx.alignment._long._runs import LEAST_SPEECH, Stop, find_runs
from spssx.alignment._long._search import Take

# In seconds: the pause that ends a piece, by the kind of gap; and the lengths of pieces.
_ENDING_PAUSES = (1.5, 1.0, 0.25, 0.04)
_SHORTEST, _LONG, _LONGEST = 0.6, 15.0, 100.0
_MARGIN = 0.3


@dataclass(frozen=True)
class Piece:
    start: float
    end: float
    first_gap: int
    last_gap: int


def find_pieces(take: Take, path: Ints) -> list[Piece]:
    loudness = take.heard.loudness
    return [
        Piece(_cuts(before, loudness)[1], _cuts(after, loudness)[0], before.gap, after.gap)
        for stops in find_runs(take, path)
        for before, after in pairwise(_sentence_ends(take, stops))
        if (after.first - before.end) * FRAME_SECONDS <= _LONGEST
    ]


def speech_outside(take: Take, pieces: list[Piece]) -> Iterator[tuple[float, float]]:
    edges = [
        0.0,
        *(time for piece in pieces for time in (piece.start, piece.end)),
        len(take.heard) * FRAME_SECONDS,
    ]
    for first, end in np.rint(np.reshape(edges, (-1, 2)) / FRAME_SECONDS).astype(int).tolist():
        loud = first + np.flatnonzero(take.heard.loudness[first:end] > 6)
        if len(loud) * FRAME_SECONDS >= LEAST_SPEECH:
            yield float(loud[0] * FRAME_SECONDS), float((loud[-1] + 1) * FRAME_SECONDS)


def _sentence_ends(take: Take, stops: list[Stop]) -> list[Stop]:
    """Sentences with no pause between them stay together, and long ones are parted at their best pauses."""
    kinds = take.script.gap_kinds

    def parted(first: int, last: int) -> list[int]:
        if (stops[last].first - stops[first].end) * FRAME_SECONDS <= _LONG:
            return [last]

        def merit(index: int) -> float:
            shorter = min(stops[index].first - stops[first].end, stops[last].first - stops[index].end)
            return stops[index].seconds * (1 + kinds[stops[index].gap]) * min(shorter * FRAME_SECONDS, 4)

        best = max(range(first + 1, last), key=merit, default=None)
        return [last] if best is None else parted(first, best) + parted(best, last)

    ends = [0]
    for index, stop in enumerate(stops[1:], 1):
        long_enough = (stop.first - stops[ends[-1]].end) * FRAME_SECONDS + stop.seconds >= _SHORTEST
        if index == len(stops) - 1 or (long_enough and stop.seconds >= _ENDING_PAUSES[kinds[stop.gap]]):
            ends += parted(ends[-1], index)
    return [stops[index] for index in ends]


def _cuts(stop: Stop, loudness: Floats) -> tuple[float, float]:
    """When the piece before a pause ends, and when the one after it starts."""

    def quietest(first: int, end: int) -> float:
        around = loudness[np.clip(np.arange(first - 3, end + 3), 0, len(loudness) - 1)]
        level = np.convolve(np.maximum(around, -15), np.array([1, 2, 2, 6, 2, 2, 1]) / 16, "valid")
        # Later is safer: a word's last consonant may have a silence before its burst.
        return (
            float(first + np.argmin(level + 3 * np.abs(np.linspace(-1.4, 0.6, end - first)))) * FRAME_SECONDS
        )

    if stop.end == len(loudness) and stop.seconds < _MARGIN:
        return stop.end * FRAME_SECONDS, stop.end * FRAME_SECONDS
    if stop.first == 0 and stop.seconds < _MARGIN:
        return 0.0, 0.0
    margin = round(_MARGIN / FRAME_SECONDS)
    if stop.end - stop.first <= 2 * margin:
        return (cut := quietest(stop.first, stop.end)), cut
    return quietest(stop.first + margin // 2, stop.first + margin), quietest(
        stop.end - margin, stop.end - margin // 2
    )
