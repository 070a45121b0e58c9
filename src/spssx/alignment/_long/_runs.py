"""The unbroken readings in a path through a text, each as the pauses at which it could be cut."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spssx._arrays import Floats, Ints
from spssx.alignment._long._heard import FRAME_SECONDS
from spssx.alignment._long._script import STATES, Gap
from spssx.alignment._long._search import OUTSIDE, Take, runs_inside

LEAST_SPEECH = 0.3  # seconds: less is a breath, a click or the tail of a word
_LEAST_PAUSE = 0.04
_RETAKE_FRAMES = 120 / FRAME_SECONDS  # words that come again sooner were read again to replace these
_STRAY_PHONES = 25  # fewer can match by chance


class Stop(NamedTuple):
    """A gap in the text, and the frames that the speaker paused there."""

    gap: int
    first: int
    end: int

    @property
    def seconds(self) -> float:
        return (self.end - self.first) * FRAME_SECONDS


def find_runs(take: Take, path: Ints) -> list[list[Stop]]:
    return list(_without_retakes(_without_strays(take, _runs(take, path))))


def _runs(take: Take, path: Ints) -> list[list[Stop]]:
    """A run that does not begin or end in a pause loses its words up to the nearest."""
    gap_states, loudness = take.script.gap_states, take.heard.loudness
    runs = []
    for first, end in runs_inside(path):
        edges = first + np.flatnonzero(np.diff(path[first:end], prepend=OUTSIDE, append=OUTSIDE))
        states = path[edges[:-1]]
        gaps = np.searchsorted(gap_states, states)
        stops = [
            Stop(*map(int, (gaps[i], *edges[i : i + 2]))) for i in np.flatnonzero(gap_states[gaps] == states)
        ]
        if end == len(path) and gap_states[gaps[-1]] - states[-1] == 1:  # it stops with its last word
            stops.append(Stop(int(gaps[-1]), len(path), len(path)))
        # The search may have passed from one part of the text that it was given to another.
        leaps = np.searchsorted([stop.first for stop in stops], edges[1:-1][np.diff(states) > 2]).tolist()
        runs += [stops[a:b] for a, b in pairwise([0, *leaps, len(stops)]) if b - a > 1]
    _widen_edges(runs, loudness)

    def is_pause(stop: Stop, at_edge: bool) -> bool:
        if stop.first == 0 or stop.end == len(path):
            return True
        return (at_edge or stop.seconds >= _LEAST_PAUSE) and loudness[stop.first : stop.end].min() <= 0

    runs = [[stop for i, stop in enumerate(run) if is_pause(stop, i in (0, len(run) - 1))] for run in runs]
    return [run for run in runs if len(run) > 1]


def _widen_edges(runs: list[list[Stop]], loudness: Floats) -> None:
    """The search may leave the text anywhere in a pause, so the stops at a run's ends take in all of it."""
    loud = np.concatenate([[-1], np.flatnonzero(loudness > 0), [len(loudness)]])
    for run in runs:
        run[0] = run[0]._replace(first=int(loud[np.searchsorted(loud, run[0].first) - 1]) + 1)
        run[-1] = run[-1]._replace(end=int(loud[np.searchsorted(loud, run[-1].end)]))
    for before, after in pairwise(runs):
        first, end = before[-1].first, after[0].end
        if (loudness[before[-1].end : after[0].first] > 0).sum() * FRAME_SECONDS < LEAST_SPEECH / 1.5:
            before[-1], after[0] = Stop(before[-1].gap, first, end), Stop(after[0].gap, first, end)


def _without_strays(take: Take, runs: list[list[Stop]]) -> list[list[Stop]]:
    """A short run counts only if it is whole sentences or lines, or adjoins a long one in the text."""
    script = take.script
    long = [
        np.ptp(script.gap_states[[run[0].gap, run[-1].gap]]) > (STATES + 0.25) * _STRAY_PHONES for run in runs
    ]
    kept, reached, ahead = [], 0, [len(script.gap_states) - 1]
    for run, sure in zip(runs[::-1], long[::-1], strict=True):
        ahead.append(run[0].gap if sure else ahead[-1])
    for run, sure, resumed in zip(runs, long, ahead[-2::-1], strict=True):
        first, last = run[0].gap, run[-1].gap
        whole = script.gap_kinds[[first, last]].min() >= Gap.LINE
        if sure or (reached <= first and last <= resumed and (whole or first == reached or last == resumed)):
            kept.append(run)
            reached = last
    return kept


def _without_retakes(runs: list[list[Stop]]) -> Iterator[list[Stop]]:
    """Of words that were read twice, the later reading is kept."""
    for number, run in enumerate(runs):
        kept = run[:1]
        soon = [
            (each[0], each[-1]) for each in runs[number + 1 :] if each[0].end < run[-1].end + _RETAKE_FRAMES
        ]
        for before, after in pairwise(run):
            if any(
                first.gap < after.gap and before.gap < last.gap and first.end - after.first < _RETAKE_FRAMES
                for first, last in soon
            ):
                yield kept
                kept = []
            kept.append(after)
        yield kept
