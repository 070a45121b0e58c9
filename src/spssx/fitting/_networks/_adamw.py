"""AdamW (Loshchilov and Hutter, 2019)."""

from collections.abc import Iterable

import numpy as np

from spssx._arrays import Floats
from spssx._core import network as kernels
from spssx.fitting._networks._layers import Gradients

_MOMENTUM_SHARE, _SQUARE_SHARE = 0.1, 0.001  # of each step's gradient, in the two running means
_PEAK_RATE, _WARMING = 3e-3, 0.3  # of a small network; its rate rises for this share of the steps


class AdamW:
    """Moves `weights` in place. `quick` is one of them, which moves `quickness` times as fast as the rest."""

    def __init__(
        self, weights: Iterable[Floats], decay: float, quick: Floats | None = None, quickness: float = 1.0
    ) -> None:
        self.weights = list(weights)
        self.momenta = [np.zeros_like(each) for each in self.weights]
        self.squares = [np.zeros_like(each) for each in self.weights]
        self.steps = 0
        self._decay, self._quick, self._quickness = decay, quick, quickness

    def step(self, gradients: Gradients, rate: float) -> None:
        self.steps += 1
        square_share = max(1 / self.steps, _SQUARE_SHARE)
        for weights, momentum, square in zip(self.weights, self.momenta, self.squares, strict=True):
            if (gradient := gradients.of(weights)) is not None:
                own_rate = rate * self._quickness if weights is self._quick else rate
                kernels.adamw(
                    gradient, momentum, square, weights, own_rate, self._decay, _MOMENTUM_SHARE, square_share
                )


def triangular_rate(step: int, steps: int) -> float:
    """For a small network that learns from nothing: it rises, and then falls to 0. Steps count from 0."""
    share = (step + 1) / steps
    return _PEAK_RATE * min(share / _WARMING, (1 - share) / (1 - _WARMING))
