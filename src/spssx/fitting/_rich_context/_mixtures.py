"""Eq. 19 and 20: each leaf is an equal-weight mixture of its training contexts, with one covariance."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints


@dataclass(frozen=True, eq=False)
class Mixtures:
    """Leaf c owns the components from `offsets[c]` to `offsets[c + 1]`, at least one.

    A component is kept as (μ_cm - μ_c) / σ_c. In those units half precision is ample, which halves the voice.
    """

    deviations: Floats  # (components, columns), single precision holding half-precision values
    offsets: Ints

    def draw(self, leaves: Ints, seed: int) -> Floats:
        """A random component of each leaf."""
        return self.deviations[
            np.random.default_rng(seed).integers(self.offsets[leaves], self.offsets[leaves + 1])
        ]

    def arrays(self) -> Arrays:
        return {"deviations": self.deviations.astype(np.float16), "offsets": self.offsets}

    @classmethod
    def from_arrays(cls, arrays: Arrays, leaves: int, columns: int) -> Self:
        deviations, offsets = arrays["deviations"].astype(np.float32), arrays["offsets"].astype(np.int64)
        if offsets.shape != (leaves + 1,) or offsets[0] != 0 or np.any(np.diff(offsets) < 1):
            raise ValueError("the mixtures do not match the leaves")
        if deviations.shape != (offsets[-1], columns) or not np.isfinite(deviations).all():
            raise ValueError("the means of the mixtures are incomplete")
        return cls(deviations, offsets)
