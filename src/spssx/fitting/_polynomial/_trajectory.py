"""From the coefficients of each phone to frames."""

import numpy as np
from numpy.polynomial.legendre import legvander

from spssx._arrays import Floats, Ints, offsets_of
from spssx.generation._band import BandCholesky


def design(times: Floats, order: int) -> Floats:
    """The rows of Z at `times` from 0 to 1, in the orthonormal basis of the kernels."""
    return legvander(2 * times - 1, order) * np.sqrt(2 * np.arange(order + 1) + 1)


def mean_trajectory(coefficients: Floats, lengths: Ints) -> Floats:
    """Eq. 12, C = Z B, for segments end to end. `coefficients` is (segments, order + 1, dimensions)."""
    segment = np.repeat(np.arange(len(lengths)), lengths)
    times = (np.arange(len(segment)) - offsets_of(lengths)[segment] + 0.5) / lengths[segment]
    return np.einsum("tk,tkd->td", design(times, coefficients.shape[1] - 1), coefficients[segment])


def smooth_joins(trajectory: Floats, lengths: Ints, width: float) -> Floats:
    """Minimises |c - μ|² + width² |Δc - s|², where s is Δμ without its jumps between segments.

    At a join, s is the mean of the slopes on both sides. Movement inside a segment is kept, as no low-pass
    filter would keep it.
    """
    frames, size = trajectory.shape
    if width == 0 or frames < 2:
        return trajectory
    joins = np.setdiff1d(offsets_of(lengths), [0, frames])
    # Row t is the step into frame t; rows 0 and `frames` lead out of the utterance and stay 0.
    slopes = np.diff(trajectory, axis=0, prepend=trajectory[:1], append=trajectory[-1:])
    slopes[joins] = 0
    slopes[joins] = (slopes[joins - 1] + slopes[joins + 1]) / 2
    stiffness = width**2
    band = np.empty((frames, 2, size))
    band[:, 0], band[:, 1] = 1 + 2 * stiffness, -stiffness
    band[[0, -1], 0] = 1 + stiffness
    return BandCholesky(band).solve(trajectory - stiffness * np.diff(slopes, axis=0))
