"""The weight of each sample in each region, stored sparsely."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of


@dataclass(frozen=True, eq=False)
class Memberships:
    """Sample i is in `regions[k]` with `weights[k]`, for k from `starts[i]` to `starts[i + 1]`."""

    starts: Ints
    regions: Ints
    weights: Floats

    @classmethod
    def of_entries(cls, samples: int, rows: Ints, regions: Ints, weights: Floats) -> "Memberships":
        order = np.argsort(rows, kind="stable")
        starts = offsets_of(np.bincount(rows, minlength=samples))
        return cls(starts, regions[order].astype(np.int32), weights[order].astype(np.float32))

    @classmethod
    def of_table(cls, weights: Floats) -> "Memberships":
        rows, regions = np.nonzero(weights)
        return cls.of_entries(len(weights), rows, regions, weights[rows, regions])

    @classmethod
    def one_each(cls, samples: int) -> "Memberships":
        return cls(np.arange(samples + 1), np.arange(samples, dtype=np.int32), np.ones(samples, np.float32))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def slice(self, first: int, end: int) -> "Memberships":
        entries = slice(self.starts[first], self.starts[end])
        return Memberships(
            self.starts[first : end + 1] - entries.start, self.regions[entries], self.weights[entries]
        )
