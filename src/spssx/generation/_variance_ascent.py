"""Generation by the likelihood of a trajectory and of its global variance (Toda and Tokuda, 2007)."""

import numpy as np

from spssx._arrays import Bools, Floats
from spssx.generation._band import BandCholesky
from spssx.generation._global_variance import GlobalVariance

# The lengths tried along each direction. With 0 among them, no step can lose.
_STEPS = np.array([0.0, *2.0 ** np.arange(-8, 2.5, 0.5)])[:, None]
# With one utterance to learn from, the variance of the variance is 0.
_LEAST_RELATIVE_SPREAD = 1e-2


class VarianceAscent:
    """Raises bᵀc - ½ cᵀPc + w log N(v(c); μ, Σ) in each dimension, v being the variance over `speech`.

    `precision` is P, as `BandCholesky` takes it. μ is the variance that `model.apply` gives `start`: the
    natural mean, unless the utterance is too short or too flat to be stretched that far.
    """

    def __init__(
        self, precision: Floats, model: GlobalVariance, speech: Bools, weight: float, start: Floats
    ) -> None:
        self._precision, self._factor = precision, BandCholesky(precision)
        self._share = (speech / max(speech.sum(), 1))[:, None]
        self.start = model.apply(start, speech)
        self._target = self._spread(self.start)[0]
        floor = (_LEAST_RELATIVE_SPREAD * model.mean) ** 2 + 1e-30
        self._stiffness = weight / np.maximum(model.variance, floor)

    def log_likelihood(self, trajectory: Floats) -> float:
        """w log N(v(c); μ, Σ), less its value at μ."""
        return float(-0.5 * self._stiffness @ (self._spread(trajectory)[0] - self._target) ** 2)

    def step(self, trajectory: Floats, pull: Floats) -> Floats:
        """One Gauss-Newton step from `trajectory`, where `pull` is b."""
        stiffness = self._stiffness
        spread, slope = self._spread(trajectory)
        excess = spread - self._target
        residual = pull - _multiply(self._precision, trajectory)
        # The curvature is P plus a matrix of rank one, which Sherman and Morrison's formula inverts.
        plain, along = self._factor.solve(residual), self._factor.solve(slope)
        direction = plain - along * stiffness * (excess + _dot(slope, plain)) / (
            1 + stiffness * _dot(slope, along)
        )
        # Along a line the objective is a quartic, so all the lengths together cost less than one solve.
        curvature = _dot(direction, _multiply(self._precision, direction))
        excesses = excess + _STEPS * _dot(slope, direction) + _STEPS**2 * self._spread(direction)[0]
        gains = _STEPS * _dot(direction, residual) - 0.5 * (_STEPS**2 * curvature + stiffness * excesses**2)
        return trajectory + _STEPS[gains.argmax(axis=0), 0] * direction

    def _spread(self, trajectory: Floats) -> tuple[Floats, Floats]:
        """v(c) and its gradient."""
        centred = trajectory - (self._share * trajectory).sum(axis=0)
        weighted = self._share * centred
        return _dot(weighted, centred), 2 * weighted


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("td,td->d", a, b)


def _multiply(band: Floats, x: Floats) -> Floats:
    product = band[:, 0] * x
    for k in range(1, band.shape[1]):
        product[k:] += band[k:, k] * x[:-k]
        product[:-k] += band[k:, k] * x[k:]
    return product
