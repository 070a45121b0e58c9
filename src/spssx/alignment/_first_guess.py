"""The segmentation that alignment starts from."""

import numpy as np

from spssx._arrays import Bools, Floats, Ints
from spssx.voice._label import Label, is_pause
from spssx.voice._model import STATES


def first_durations(label: Label, gain: Floats, frame_seconds: float, optional: Bools) -> Ints:
    """Frames, (phones, states), adding up to those of `gain`: by the label's times, or else shared evenly."""
    frames = len(gain)
    if label.state_times is not None and label.state_times.shape[1] == STATES + 1:
        starts = label.state_times[:, :-1] / frame_seconds
    else:
        if label.times is None or not label.times.any():
            edges = _even_edges(label, gain, optional)
        else:
            edges = np.append(label.times[:, 0], label.times[-1, 1]) / frame_seconds
        starts = edges[:-1, None] + np.diff(edges)[:, None] * np.arange(STATES) / STATES
    cuts = np.maximum.accumulate(np.clip(np.rint(starts.ravel()[1:]), 0, frames))
    return np.diff(cuts, prepend=0, append=frames).astype(np.int32).reshape(-1, STATES)


def _even_edges(label: Label, gain: Floats, optional: Bools) -> Floats:
    """The quiet ends go to the outer pauses, and the rest evenly to the phones between them."""
    spoken = np.flatnonzero([not is_pause(phone) for phone in label.phones])
    if len(spoken) == 0:
        return np.linspace(0, len(gain), len(label) + 1)
    loud = np.flatnonzero(gain >= np.percentile(gain, [5, 95]).mean())
    first, last = spoken[0], spoken[-1] + 1
    start = loud[0] if first > 0 else 0
    end = loud[-1] + 1 if last < len(label) else len(gain)
    shares = np.cumsum(~optional[first:last])
    return np.concatenate(
        [
            np.linspace(0, start, first + 1),
            start + (end - start) * shares / shares[-1],
            np.linspace(end, len(gain), len(label) - last + 1)[1:],
        ]
    )
