"""Fits a field."""

from collections.abc import Callable
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from spssx._arrays import Floats, Ints
from spssx._progress import part, parts
from spssx._workers import Workers
from spssx.models._chain._field import PIECE_POSITIONS, Field, Piece, Runs
from spssx.models._chain._optimisers import lbfgs, stochastic_gradient
from spssx.models._chain._options import FitOptions
from spssx.models._chain._posterior import Posterior
from spssx.models._chain._standardised import Standardised

# Gives the values of some sequences in some dimensions, (positions, dimensions).
Reader: TypeAlias = Callable[[Piece, slice], Floats]

# Dimensions fitted together: enough to fill vector registers, few enough for a sequence to stay in cache.
_LANES = 16
_COPIES = 25  # of the parameters, that L-BFGS holds
_MANY_NODES = 40_000  # with more, the lanes are halved to make room for those copies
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
    pieces, one_pass = runs.pieces, 1 / (options.passes + 3)

    def fit_lanes(lanes: slice) -> None:
        with SpooledTemporaryFile(_BYTES_IN_MEMORY, dir=None if scratch is None else str(scratch)) as file:
            with part(0, one_pass):
                x = Standardised((read(piece, lanes) for piece in parts(pieces)), centre[lanes], file)
            with part(one_pass, 2 * one_pass):
                posterior = Posterior(runs, x, parent, regions, span, options)
            with part(2 * one_pass, 1):
                if options.optimiser == "lbfgs":
                    best = lbfgs(posterior, options.passes, options.tolerance)
                else:
                    best = stochastic_gradient(posterior, options.passes)
        found = posterior.potentials(best) / x.spread
        found[:, :span] /= x.spread
        potentials[..., lanes] = found

    parameters = len(parent) * span * (span + 3) // 2 * width
    piece_values = min(int(runs.run_starts[-1]), PIECE_POSITIONS) * len(centre)
    list(workers.map(fit_lanes, groups, description, 8 * (_COPIES * parameters + piece_values)))
    return Field(potentials, centre)
