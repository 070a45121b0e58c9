"""AdamW (Loshchilov and Hutter, 2019), with a rate that rises and then falls to 0."""

from collections.abc import Sequence

import numpy as np

from spssx._arrays import Floats

_RATE, _WARMING = 3e-3, 0.3  # the rate rises for this share of the steps


class AdamW:
    """Moves `weights` in place."""

    def __init__(self, weights: Sequence[Floats], steps: int, decay: float) -> None:
        self._weights, self._steps, self._decay, self._done = weights, steps, decay, 0
        self._momenta, self._squares = ([np.zeros_like(each) for each in weights] for _ in range(2))

    def step(self, slopes: Sequence[Floats]) -> None:
        self._done += 1
        share = self._done / self._steps
        rate = _RATE * min(share / _WARMING, (1 - share) / (1 - _WARMING))
        for matrix, slope, momentum, square in zip(
            self._weights, slopes, self._momenta, self._squares, strict=True
        ):
            momentum += 0.1 * (slope - momentum)
            square += max(1 / self._done, 0.001) * (slope**2 - square)
            matrix -= rate * (momentum / np.sqrt(square + 1e-12) + self._decay * matrix)
