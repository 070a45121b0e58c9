"""The 25 soft questions that are asked of each numeric factor."""

import numpy as np

from spssx._arrays import Floats, Ints

# Eq. 26: powers of c, the same mirrored, and three evenly spaced sets of Gaussians.
_RISING, _MIRRORED = (1, 2, 4, 8), (2, 4, 8)
_BELLS = [
    (i / (count - 1), width) for count, width in ((3, 1 / 3), (5, 0.2), (10, 0.1)) for i in range(count)
]
_POWERS = len(_RISING) + len(_MIRRORED)
SHAPES = _POWERS + len(_BELLS)

_EXPONENT = np.array([*_RISING, *_MIRRORED] + [1] * len(_BELLS))
_CENTRE, _WIDTH = np.array([(0, 1)] * _POWERS + _BELLS).T


def grade(values: Floats, low: Floats, high: Floats, shape: Ints) -> Floats:
    """Answers in [0, 1]; the arguments broadcast. Shape 0 is the scaled value itself.

    A value beyond `low` or `high` counts as that end. An undefined one (NaN) answers 0, as it does to
    every hard question about its size.
    """
    span = np.where(high > low, high - low, 1)
    c = (np.clip(values, low, high) - low) / span
    power = np.where(shape < len(_RISING), c ** _EXPONENT[shape], 1 - (1 - c) ** _EXPONENT[shape])
    bell = np.exp(-0.5 * ((c - _CENTRE[shape]) / _WIDTH[shape]) ** 2)
    return np.where(np.isnan(c), 0, np.where(shape < _POWERS, power, bell))


def describe(name: str, low: float, high: float, shape: int) -> str:
    """The question in words, in the factor's own units."""
    if shape >= _POWERS:
        span = high - low
        return f"{name} near {low + _CENTRE[shape] * span:.3g} (width {_WIDTH[shape] * span:.3g})"
    if shape == 0:
        return name if (low, high) == (0, 1) else f"{name} rising from {low:g} to {high:g}"
    pace = "late" if shape < len(_RISING) else "early"
    return f"{name} rising {pace} from {low:g} to {high:g} (power {_EXPONENT[shape]})"
