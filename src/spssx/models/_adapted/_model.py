"""A linear transform of any model's Gaussians, with an offset for each state of each phone."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints
from spssx.models._adapted._inner import (
    DerivedModel,
    detail_of,
    json_array,
    json_from,
    restore_model,
    store_model,
)
from spssx.voice._contexts import Contexts
from spssx.voice._label import phone_of
from spssx.voice._model import Request, StateGaussians, StreamModel

_RANGES = {"voicing": (0.001, 0.999), "duration": (1.0, np.inf)}
_STORED = "matrix", "offsets", "variance_matrix"


@dataclass(eq=False)
class Adapted(DerivedModel):
    """For each window w:  μ'_w = μ_w A_w + b_w(phone, state),  σ'²_w = σ²_w V_w."""

    name = "adapted"

    base: StreamModel
    matrix: Floats  # A: (windows, the base's dimensions, dimensions)
    variance_matrix: Floats  # V: the same shape
    offsets: Floats  # b: (phones + 1, states, windows, dimensions); the last row serves any other phone
    phones: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.stream, self.continuous = self.base.stream, self.base.continuous
        self.chained = self.base.chained

    @property
    def windows(self) -> Floats:
        return self.base.windows

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        base = self.base.states(contexts, durations)
        rows = [self._rows.get(phone_of(label), -1) for label in contexts.labels]
        mean = self._times(base.mean, self.matrix) + self.offsets[rows]
        variance = self._times(np.broadcast_to(base.variance, base.mean.shape), self.variance_matrix)
        shape = len(contexts), base.mean.shape[1], -1
        mean = mean.clip(*_RANGES[self.stream]) if self.stream in _RANGES else mean
        return StateGaussians(mean.reshape(shape), variance.reshape(shape))

    def generate(self, request: Request) -> Floats:
        trajectory = super().generate(replace(request, global_variance=None))
        if (detail := detail_of(self.base, request)) is not None:
            trajectory = trajectory + np.einsum("ti,io->to", detail, self.matrix[0])
        return request.sharpen(trajectory)

    def arrays(self) -> Arrays:
        own = {name: getattr(self, name) for name in _STORED}
        return own | {"phones": json_array(self.phones)} | store_model(self.base, "base")

    @classmethod
    def from_arrays(cls, stream: str, options: Any, arrays: Arrays) -> Self:
        matrix, offsets, variance_matrix = (arrays[name] for name in _STORED)
        phones = tuple(json_from(arrays["phones"]))
        windows, _, size = matrix.shape
        if variance_matrix.shape != matrix.shape or offsets.shape[2:] != (windows, size):
            raise ValueError(f"the parts of its {stream} transform do not fit together")
        if len(offsets) != len(phones) + 1 or not all(isinstance(phone, str) for phone in phones):
            raise ValueError(f"its {stream} transform does not fit its phones")
        if not all(np.isfinite(arrays[name]).all() for name in _STORED) or (variance_matrix < 0).any():
            raise ValueError(f"its {stream} transform holds an impossible number")
        return cls(restore_model(stream, arrays, "base"), matrix, variance_matrix, offsets, phones)

    def summary(self) -> str:
        return f"{self.base.name} ({self.base.summary()}), transformed"

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {phone: row for row, phone in enumerate(self.phones)}

    def _times(self, values: Floats, matrix: Floats) -> Floats:
        # Unlike a BLAS product, einsum rounds alike whatever the number of threads.
        return np.einsum("pswi,wio->pswo", by_window(values, self.stream, matrix.shape[1]), matrix)


def by_window(values: Floats, stream: str, size: int) -> Floats:
    """(phones, states, windows, size), for durations too, which come as (phones, 1, states)."""
    if stream == "duration":
        return values[:, 0, :, None, None]
    return values.reshape(*values.shape[:2], values.shape[2] // size, size)
