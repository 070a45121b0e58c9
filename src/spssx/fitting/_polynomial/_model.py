"""The polynomial model of one stream."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from spssx._arrays import Arrays, Floats, Ints
from spssx.fitting._polynomial._options import PolynomialOptions
from spssx.fitting._polynomial._trajectory import design, mean_trajectory, smooth_joins
from spssx.fitting._polynomial._triphones import TriphoneTable
from spssx.generation._windows import WINDOWS
from spssx.regions._hard_tree import HardTree, pack_trees, unpack_trees
from spssx.voice._contexts import Contexts
from spssx.voice._model import STATES, STREAMS, Request, StateGaussians, StreamModel

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData

_TABLES = ("coefficients", "variances", "lengths", "dynamic_variances")
_LEAST_PROBABILITY = 1e-3
# Context says less about prosody than about the spectrum, so its trees overfit sooner.
_CAUTIOUS = {"mdl_factor": 1.0, "shrinkage": 25.0}


@dataclass(frozen=True, eq=False)
class Polynomial(StreamModel):
    name = "polynomial"
    Options = PolynomialOptions
    recipe: ClassVar[dict[str, Any]] = {
        stream: {"model": "polynomial"} | ({} if stream in ("spectrum", "aperiodicity") else _CAUTIOUS)
        for stream in STREAMS
    }
    continuous = True

    stream: str
    options: PolynomialOptions
    lookup: HardTree | TriphoneTable
    coefficients: Floats  # B, (models, order + 1, dimensions); for duration, (models, 1, states)
    variances: Floats  # (models, dimensions)
    # Only `states` needs these two: each model's mean length, and the variance of the corpus's deltas.
    lengths: Floats
    dynamic_variances: Floats

    @classmethod
    def fit(cls, data: "TrainingData", stream: str, options: PolynomialOptions) -> "Polynomial":
        from spssx.fitting._polynomial._fitting import fit_polynomials

        return fit_polynomials(data, stream, options)

    def models_of(self, contexts: Contexts) -> Ints:
        if isinstance(self.lookup, HardTree):
            return self.lookup.leaf_of(contexts.answers)
        return self.lookup.models_of(contexts.labels)

    def generate(self, request: Request) -> Floats:
        lengths = request.durations.sum(axis=1)
        trajectory = mean_trajectory(self.coefficients[self.models_of(request.contexts)], lengths)
        if self.stream != "voicing":
            return request.sharpen(smooth_joins(trajectory, lengths, self.options.smoothing))
        width = self.options.smoothing if self.options.inner_voicing else 0
        return smooth_joins(trajectory, lengths, width).clip(0, 1)

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        """The polynomial and its differences at the middle of each state."""
        models = self.models_of(contexts)
        coefficients, variances = self.coefficients[models], self.variances[models, None]
        if self.stream == "duration":
            return StateGaussians(coefficients, variances)
        frames = np.repeat(self.lengths[models, None] / STATES, STATES, 1) if durations is None else durations
        middles = np.cumsum(frames, axis=1) - frames / 2
        times = (middles[..., None] + [-1, 0, 1]) / np.maximum(frames.sum(axis=1), 1)[:, None, None]
        basis = WINDOWS @ design(times.clip(0, 1), coefficients.shape[1] - 1)
        mean = (basis @ coefficients[:, None]).reshape(len(models), STATES, len(WINDOWS) * variances.shape[2])
        if self.stream == "voicing":
            voiced = mean[..., :1].clip(_LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)
            return StateGaussians(voiced, voiced * (1 - voiced))
        variance = np.empty_like(mean)
        variance[..., : variances.shape[2]], variance[..., variances.shape[2] :] = (
            variances,
            self.dynamic_variances,
        )
        return StateGaussians(mean, variance)

    def arrays(self) -> Arrays:
        lookup = pack_trees([self.lookup]) if isinstance(self.lookup, HardTree) else self.lookup.arrays()
        return lookup | {name: getattr(self, name) for name in _TABLES}

    @classmethod
    def from_arrays(cls, stream: str, options: PolynomialOptions, arrays: Arrays) -> "Polynomial":
        coefficients, variances, lengths, dynamic = tables = [arrays[name] for name in _TABLES]
        count, terms, size = coefficients.shape
        deltas = 0 if stream == "duration" else (len(WINDOWS) - 1) * size
        if not terms or (variances.shape, lengths.shape, dynamic.shape) != (
            (count, size),
            (count,),
            (deltas,),
        ):
            raise ValueError("the arrays of the polynomials differ in size")
        if not all(np.isfinite(table).all() for table in tables) or any((t <= 0).any() for t in tables[1:]):
            raise ValueError("a polynomial has an impossible coefficient, variance or length")
        if options.tying == "k-means":
            return cls(stream, options, TriphoneTable.from_arrays(arrays, count), *tables)
        (tree,) = unpack_trees(arrays)
        if tree.leaves != count:
            raise ValueError("there is not one polynomial for each leaf")
        return cls(stream, options, tree, *tables)

    def summary(self) -> str:
        count, terms, _ = self.coefficients.shape
        kind = "Gaussians" if self.stream == "duration" else f"polynomials of order {terms - 1}"
        return f"{count:,} {kind}, tied by {self.options.tying}"
