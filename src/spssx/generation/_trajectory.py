"""Maximum-likelihood parameter generation (Tokuda and others, 2000)."""

import numpy as np
from numpy.typing import ArrayLike

from spssx._arrays import Floats
from spssx._core import band as kernels
from spssx.generation._windows import WINDOWS


def generate_trajectory(
    mean: ArrayLike,
    variance: ArrayLike,
    *,
    durations: ArrayLike | None = None,
    windows: ArrayLike = WINDOWS,
    present: ArrayLike | None = None,
) -> Floats:
    """The static features c, (frames, D), that solve Wᵀ Σ⁻¹ W c = Wᵀ Σ⁻¹ μ.

    `mean` and `variance` have shape (rows, windows × D), with columns as `append_deltas` gives them. Row i
    lasts `durations[i]` frames, or one. A dynamic feature is dropped where its window leaves the utterance
    or spans a frame that is not `present`, so each voiced stretch of pitch is generated on its own.

    >>> c = generate_trajectory([[0, 0, 0], [1, 0, 0]], np.ones((2, 3)), durations=[2, 2])
    >>> c.round(2).ravel().tolist()
    [0.08, 0.34, 0.66, 0.92]
    """
    return _assemble(mean, variance, durations, windows, present, solved=True)[1]


def trajectory_precision(
    mean: ArrayLike,
    variance: ArrayLike,
    *,
    durations: ArrayLike | None = None,
    windows: ArrayLike = WINDOWS,
    present: ArrayLike | None = None,
) -> tuple[Floats, Floats]:
    """The two sides that `generate_trajectory` solves: Wᵀ Σ⁻¹ W as `BandCholesky` takes it, and Wᵀ Σ⁻¹ μ."""
    return _assemble(mean, variance, durations, windows, present, solved=False)


def _assemble(
    mean: ArrayLike,
    variance: ArrayLike,
    durations: ArrayLike | None,
    windows: ArrayLike,
    present: ArrayLike | None,
    solved: bool,
) -> tuple[Floats, Floats]:
    mean = np.atleast_1d(mean)
    if durations is None:
        durations = np.ones(len(mean), np.int64)
    elif np.any(np.mod(durations, 1)):
        raise ValueError("durations must be whole numbers of frames")
    return kernels.assemble(mean, variance, durations, windows, () if present is None else present, solved)
