"""Fits a field."""

from collections.abc import Callable
from itertools import count
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from spssx._arrays import Floats, Ints
from spssx._progress import meter
from spssx._workers import Workers
from spssx.models._chain._field import Field, Piece, Runs
from spssx.models._chain._optimisers import lbfgs, stochastic_gradient
from spssx.models._chain._options import FitOptions
from spssx.models._chain._posterior import Posterior
from spssx.models._chain._standardised import Standardised

# Gives the values of some sequences in some dimensions, (positions, dimensions).
Reader: TypeAlias = Callable[[Piece, slice], Floats]

# Dimensions fitted together: enough to fill vector registers, few enough for a sequence to stay in cache.
_LANES = 16
_MANY_NODES = 40_000  # L-BFGS holds about 25 copies of their parameters, so with more the lanes are halved
_BYTES_IN_MEMORY = 64 << 20  # of the values of those dimensions


def reader_of(x: Floats) -> Reader:
    return lambda piece, lanes: x[piece.positions, lanes]


def fit_field(
    runs: Runs,
    read: Reader,
    centre: Floats,
    parent: Ints,
    regions: int,
    span: int,
    options: FitOptions,
    workers: Workers,
    description: str = "",
    scratch: Path | None = None,
    precision: DTypeLike = np.float64,
) -> Field:
    """`parent` is the families of the regions, as `Posterior` takes them. Long values go to `scratch`."""
    width = _LANES if len(parent) < _MANY_NODES else _LANES // 2
    groups = [slice(first, first + width) for first in range(0, len(centre), width)]
    potentials = np.empty((regions, span + 1, span, len(centre)), precision)
    pieces, steps = runs.pieces, count(1)

    def fit_lanes(lanes: slice) -> None:
        with SpooledTemporaryFile(_BYTES_IN_MEMORY, dir=None if scratch is None else str(scratch)) as file:
            x = Standardised((read(piece, lanes) for piece in pieces), centre[lanes], file)
            step()
            posterior = Posterior(runs, x, parent, regions, span, options)
            step()
            if options.optimiser == "lbfgs":
                best = lbfgs(posterior, options.passes, options.tolerance, step)
            else:
                best = stochastic_gradient(posterior, options.passes, step)
        found = posterior.potentials(best) / x.spread
        found[:, :span] /= x.spread
        potentials[..., lanes] = found

    def step() -> None:
        reach(next(steps))

    with meter(description, len(groups) * (options.passes + 2)) as reach:
        list(workers.map(fit_lanes, groups))
    return Field(potentials, centre)
