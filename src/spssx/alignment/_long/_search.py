"""Following a text through a recording, a minute at a time, free to leave it and join it anywhere."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from spssx._arrays import Floats, Ints
from spssx._core import text_search
from spssx.alignment._long._heard import Heard
from spssx.alignment._long._models import Models
from spssx.alignment._long._script import PAUSE, Gap, Script

OUTSIDE, _ANYWHERE = -1, -2
PROBE_FRAMES = 1200  # 18 s tell one place in a book from all others

_WINDOW, _KEPT = 4000, 3000  # frames that are searched at once, and those of them that are settled
_BEHIND, _AHEAD = 800, 3200  # states around the place reached
_LOST_FRAMES = 300  # of speech outside the text, after which all of the text is searched
# By the kind of gap, and where there is no pause: in frames of wrong text.
_JUMP_COSTS, _LOUD_JUMP_COST = np.array([20, 12, 8, 6], np.float32), 20
_HESITATION_COST = 0.1  # of a frame of pause that no punctuation marks
_PAUSE_FRAMES = 17  # a shorter silence may be a stop's closure
_OUTSIDE_SHARE = 0.6  # of the way from how right text fits to how wrong text does


@dataclass(frozen=True)
class Fit:
    """How far a loud frame's log-likelihood falls short of its best, under right text and under wrong."""

    right: float
    wrong: float

    @property
    def contrast(self) -> float:
        return max(self.wrong - self.right, 0.01)


@dataclass(frozen=True, eq=False)
class Take:
    """A recording, and the text to find in it."""

    heard: Heard
    script: Script

    def locate(self, scores: Floats) -> int:
        """The state in which some frames end, if they are an unbroken part of the text."""
        return text_search.locate(scores, self.script.columns, self._jump_costs(slice(None)))

    def probe(self, frames: slice, scores: Floats, end: int) -> tuple[Ints, Fit]:
        """The states of frames that end near `end`. The same text backwards stands for a wrong one."""
        near = slice(max(end - len(scores) - _BEHIND // 4, 0), end + _BEHIND // 4)
        columns, costs = self.script.columns[near], self._jump_costs(near)
        never, loud = np.full(len(scores), np.inf), np.flatnonzero(self.heard.loud(frames))
        path = text_search.follow(scores, columns, costs, never, _ANYWHERE)
        backwards = _phones_reversed(columns)
        wrong = backwards[text_search.follow(scores, backwards, costs[::-1], never, _ANYWHERE)]
        right, wrong_fit = (-float(scores[loud, each[loud]].sum()) for each in (columns[path], wrong))
        return path + near.start, Fit(right / max(len(loud), 1), wrong_fit / max(len(loud), 1))

    def follow(self, models: Models, fit: Fit) -> Ints:
        """Each frame's state, or OUTSIDE."""
        path, state, reached = np.empty(len(self.heard), np.int32), OUTSIDE, 0
        for first in range(0, len(path), _KEPT):
            frames = slice(first, first + _WINDOW)
            scores = models.scores(self.heard.features(frames))
            states = self._around(reached)
            found = self._through(frames, scores, states, state, fit)
            if lost := self._longest_outside(frames, found):
                end = self.locate(scores[lost])
                if not states[0] + len(scores[lost]) // 2 <= end <= states[-1] - _BEHIND:
                    wider = np.union1d(states, self._around(max(end - PROBE_FRAMES, 0)))
                    found = self._through(frames, scores, wider, state, fit)
            path[first : first + _KEPT] = found = found[:_KEPT]
            state, inside = int(found[-1]), found[found != OUTSIDE]
            reached = int(inside[-1]) if len(inside) else reached
        return path

    def _jump_costs(self, states: slice | Ints) -> Floats:
        costs = np.full(len(self.script.columns), np.inf, np.float32)
        costs[self.script.gap_states] = _JUMP_COSTS[self.script.gap_kinds]
        return costs[states]

    def _around(self, state: int) -> Ints:
        return np.arange(max(state - _BEHIND, 0), min(state + _AHEAD, len(self.script.columns)))

    def _through(self, frames: slice, scores: Floats, states: Ints, start: int, fit: Fit) -> Ints:
        unit = max(fit.contrast, 3 * fit.right)  # where phones are poorly known, right text has bad patches
        loud = np.clip(self.heard.loudness[frames] / 10, 0, 1)
        loud_costs = _LOUD_JUMP_COST * (loud + uniform_filter1d(loud, _PAUSE_FRAMES))
        hesitating = scores[:, PAUSE] - _HESITATION_COST * unit
        outside = np.maximum(hesitating, -(fit.right + _OUTSIDE_SHARE * fit.contrast))
        columns = self.script.columns.copy()
        columns[self.script.gap_states[self.script.gap_kinds == Gap.PLAIN]] = scores.shape[1]
        path = text_search.follow(
            np.column_stack([scores, hesitating, outside]),
            columns[states],
            unit * self._jump_costs(states),
            unit * loud_costs,
            start if start == OUTSIDE else int(np.searchsorted(states, start)),
        )
        return np.where(path == OUTSIDE, OUTSIDE, states[path])

    def _longest_outside(self, frames: slice, path: Ints) -> slice | None:
        """Stray matches of a few words do not count as finding the text."""
        lost = (path == OUTSIDE) & self.heard.loud(frames)
        counts = np.convolve(lost, np.ones(min(PROBE_FRAMES, len(lost))), "valid")
        if counts.max() < _LOST_FRAMES:
            return None
        within = counts.argmax() + np.flatnonzero(lost[counts.argmax() :][:PROBE_FRAMES])
        return slice(within[0], within[-1] + 1)


def runs_inside(path: Ints) -> Ints:
    """The first frame and the end of each stay in the text."""
    return np.flatnonzero(np.diff(path != OUTSIDE, prepend=False, append=False)).reshape(-1, 2)


def _phones_reversed(columns: Ints) -> Ints:
    """Each phone keeps the order of its own two states."""
    backwards = columns[::-1]
    return np.where(backwards == PAUSE, PAUSE, 1 + ((backwards - 1) ^ 1))
