"""Arrays that lie in a file, and take memory only for the slices that are in use."""

import mmap
import weakref
from collections.abc import Callable
from math import prod
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from spssx._arrays import Floats

_LEAST_BYTES = 64 << 20  # about an hour of the spectrum's means


class _Paged(np.ndarray):
    """Read-only. Each slice and each ufunc maps the file afresh, and its pages leave memory when it goes."""

    _open: Callable[[], Floats] | None = None  # None in what NumPy derives by other means

    @classmethod
    def of(cls, open_: Callable[[], Floats]) -> Floats:
        (paged := open_().view(cls))._open = open_
        return paged

    def __getitem__(self, index: Any) -> Any:
        found, open_ = _plain(self)[index], self._open
        is_view = open_ and isinstance(found, np.ndarray) and not found.flags.writeable
        return _Paged.of(lambda: open_()[index]) if open_ and is_view else found

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        return getattr(ufunc, method)(*map(_plain, inputs), **options)


def _plain(value: Any) -> Any:
    if not isinstance(value, _Paged):
        return value
    return value._open() if value._open else np.asarray(value)


class Rows:
    """Makes (phones, states, columns) of float32, a batch of phones at a time; in `folder` if it is large."""

    def __init__(self, shape: tuple[int, ...], folder: Path) -> None:
        self._shape, self._filled, self._array = shape, 0, None
        if 4 * prod(shape) < _LEAST_BYTES:
            self._array = np.empty(shape, np.float32)
        else:
            self._file = TemporaryFile(dir=folder)  # noqa: SIM115, as it lasts as long as its slices
            weakref.finalize(self, self._file.close)

    def add(self, batch: Floats) -> None:
        phones, states, columns = self._shape
        if self._array is not None:
            self._array[self._filled : self._filled + len(batch)] = batch
        else:
            # State after state, since a model learns from one at a time.
            for state in range(states):
                self._file.seek(4 * columns * (state * phones + self._filled))
                self._file.write(batch[:, state].astype(np.float32).tobytes())
            self._file.flush()
        self._filled += len(batch)

    def whole(self) -> Floats:
        return _Paged.of(self._mapped) if self._array is None else self._array

    def _mapped(self) -> Floats:
        phones, states, columns = self._shape
        mapping = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)
        return np.frombuffer(mapping, np.float32).reshape(states, phones, columns).swapaxes(0, 1)
