"""Dynamic features."""

import numpy as np
from numpy.typing import ArrayLike

from spssx._arrays import Floats
from spssx._core import band as kernels

WINDOWS = np.array([[0.0, 1.0, 0.0], [-0.5, 0.0, 0.5], [1.0, -2.0, 1.0]])
WINDOWS.flags.writeable = False


def append_deltas(
    frames: ArrayLike, offsets: ArrayLike | None = None, windows: ArrayLike = WINDOWS
) -> Floats:
    """Statics (frames, D) to statics, deltas and second deltas (frames, 3 D).

    `offsets` cuts the frames into utterances, as in [0, 310, 744]; each one's end frames repeat beyond it.
    `windows` has one centred row a feature. NaN marks a missing value, such as unvoiced pitch, and
    spreads to the features whose window spans it. Single precision stays single.

    >>> append_deltas([[0.0], [1.0], [4.0]])[1].tolist()
    [1.0, 2.0, 2.0]
    """
    frames = np.atleast_1d(frames)
    apply = kernels.apply_windows_single if frames.dtype == np.float32 else kernels.apply_windows
    return apply(frames, windows, [0, len(frames)] if offsets is None else offsets)
