"""The values that a chain is fitted on, for a corpus of any length."""

from collections.abc import Iterable
from typing import IO

import numpy as np

from spssx._arrays import Floats


class Standardised:
    """(positions, dimensions) less `centre` and over `spread`. They lie in `file`, and are read by slices."""

    def __init__(self, pieces: Iterable[Floats], centre: Floats, file: IO[bytes]) -> None:
        self._file, self._length, squares = file, 0, np.zeros(len(centre))
        for piece in pieces:
            values = np.ascontiguousarray(piece - centre, piece.dtype)
            squares += np.einsum("td,td->d", values, values, dtype=np.float64)
            self._length, self._type = self._length + len(values), values.dtype
            file.write(values.data)
        spread = np.sqrt(squares / self._length)
        self.spread = np.where(spread > 1e-7 * abs(centre), spread, 1e-3 * (1 + abs(centre)))

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, positions: slice) -> Floats:
        row = len(self.spread) * self._type.itemsize
        self._file.seek(positions.start * row)
        values = np.frombuffer(self._file.read((positions.stop - positions.start) * row), self._type)
        return values.reshape(-1, len(self.spread)) / self.spread.astype(self._type)
