"""Fits a field."""

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._workers import Workers
from spssx.models._chain._field import Field, Runs
from spssx.models._chain._optimisers import lbfgs, stochastic_gradient
from spssx.models._chain._options import FitOptions
from spssx.models._chain._posterior import Posterior

# Dimensions fitted together: enough to fill vector registers, few enough for a sequence to stay in cache.
_LANES = 16


def fit_field(
    runs: Runs,
    x: Floats,
    centre: Floats,
    parent: Ints,
    regions: int,
    span: int,
    options: FitOptions,
    workers: Workers,
    description: str = "",
) -> Field:
    """`x` is (positions, dimensions), and `parent` the families of the regions, as `Posterior` takes them."""

    def fit_lanes(first: int) -> Floats:
        lanes = slice(first, first + _LANES)
        values = (x[:, lanes] - centre[lanes]).astype(x.dtype)
        spread = np.sqrt(np.einsum("td,td->d", values, values, dtype=np.float64) / len(values))
        spread = np.where(spread > 1e-7 * abs(centre[lanes]), spread, 1e-3 * (1 + abs(centre[lanes])))
        values /= spread.astype(x.dtype)
        posterior = Posterior(runs, values, parent, regions, span, options)
        if options.optimiser == "lbfgs":
            best = lbfgs(posterior, options.passes, options.tolerance)
        else:
            best = stochastic_gradient(posterior, options.passes)
        potentials = posterior.potentials(best) / spread
        potentials[:, :span] /= spread
        return potentials

    parts = list(workers.map(fit_lanes, range(0, x.shape[1], _LANES), description))
    return Field(np.concatenate(parts, axis=-1), centre)
