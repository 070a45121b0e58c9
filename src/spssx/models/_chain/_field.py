"""A Gaussian chain whose potentials are sums over regions; band/chain.h has the equations."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spssx._arrays import Arrays, Floats, Ints, offsets_of
from spssx._core import chain
from spssx.generation._band import BandCholesky
from spssx.regions._memberships import Memberships

PIECE_POSITIONS = 250_000


class Piece(NamedTuple):
    """Some consecutive sequences, and where they lie among all."""

    runs: "Runs"
    sequences: slice
    positions: slice


@dataclass(frozen=True, eq=False)
class Runs:
    """Sequences end to end, made of runs of positions that share their regions: a state's frames, say."""

    memberships: Memberships  # one sample a run
    run_starts: Ints  # in positions
    sequence_starts: Ints  # in runs

    @classmethod
    def of(
        cls, memberships: Memberships, lengths: Ints | None = None, sequence_starts: Ints | None = None
    ) -> "Runs":
        """By default each run is one position, and all are one sequence."""
        count = len(memberships)
        run_starts = np.arange(count + 1) if lengths is None else offsets_of(lengths.ravel())
        return cls(
            memberships, run_starts, np.array([0, count]) if sequence_starts is None else sequence_starts
        )

    @property
    def lengths(self) -> Ints:
        return np.diff(self.run_starts)

    @property
    def sequences(self) -> int:
        return len(self.sequence_starts) - 1

    @cached_property
    def pieces(self) -> list[Piece]:
        """All sequences, in pieces that are comfortable to hold at once."""
        piece = self.run_starts[self.sequence_starts[:-1]] // PIECE_POSITIONS
        firsts = np.flatnonzero(np.diff(piece, prepend=-1)).tolist()
        pieces = map(self.select, firsts, [*firsts[1:], self.sequences])
        return [each for each in pieces if each.positions.stop > each.positions.start]

    def select(self, first: int, end: int) -> Piece:
        cuts = self.sequence_starts[first : end + 1]
        starts = self.run_starts[cuts[0] : cuts[-1] + 1]
        part = Runs(self.memberships.slice(cuts[0], cuts[-1]), starts - starts[0], cuts - cuts[0])
        return Piece(part, slice(first, end), slice(int(starts[0]), int(starts[-1])))


@dataclass(frozen=True, eq=False)
class Field:
    """The potentials describe x - `centre`, which keeps them well conditioned."""

    potentials: Floats  # (regions, J + 1, J, dimensions): the rows of H, then b = -u / 2
    centre: Floats

    @property
    def span(self) -> int:
        return self.potentials.shape[2]

    def run_potentials(self, runs: Runs) -> Floats:
        """Eq. 8 of the frame paper: one potential a run."""
        return chain.run_potentials(self.potentials, runs)

    def marginals(self, runs: Runs) -> tuple[Floats, Floats]:
        """The mean and the variance at each position."""
        band, linear = chain.assemble(self.potentials, runs)
        factor = BandCholesky(band)
        return factor.solve(linear) + self.centre, factor.inverse_band()[:, 0]

    def run_moments(self, runs: Runs) -> tuple[Floats, Floats]:
        """The mean and variance of a position drawn from each run, none of which may be empty."""
        mean, variance = chain.run_moments(self.potentials, runs)
        return mean + self.centre, variance

    def log_likelihood(self, runs: Runs, x: Floats) -> Floats:
        """Exact, as (sequences, dimensions)."""
        return chain.likelihood(self.potentials, runs, x - self.centre, False)[0]

    def arrays(self, prefix: str = "") -> Arrays:
        return {f"{prefix}potentials": self.potentials, f"{prefix}centre": self.centre}

    @classmethod
    def from_arrays(cls, arrays: Arrays, prefix: str = "") -> "Field":
        return cls(*(np.asarray(arrays[prefix + key], np.float64) for key in ("potentials", "centre")))
