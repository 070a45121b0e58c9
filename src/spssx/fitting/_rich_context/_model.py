"""The rich-context model of one stream."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints, under
from spssx._errors import InputError
from spssx.alignment._hsmm import Hsmm
from spssx.fitting._rich_context._divergence import Candidates
from spssx.fitting._rich_context._generation import Generated, Utterance
from spssx.fitting._rich_context._mixtures import Mixtures
from spssx.fitting._rich_context._options import RichContextOptions
from spssx.fitting._rich_context._parts import hsmm_of, nested
from spssx.generation._trajectory import state_trajectory
from spssx.voice._contexts import Contexts
from spssx.voice._model import Request, StateGaussians, StreamModel

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData


@dataclass(frozen=True, eq=False)
class RichContext(StreamModel):
    """Voicing has no mixtures: it is that of the start."""

    name = "rich-context"
    Options = RichContextOptions
    streams = ("spectrum", "pitch", "voicing", "aperiodicity")
    recipe: ClassVar[dict[str, Any]] = {
        s: {"model": "rich-context"} for s in ("spectrum", "pitch", "voicing")
    }

    stream: str
    options: RichContextOptions
    clustered: Hsmm
    overgrown: Hsmm | None = None
    mixtures: Mixtures | None = None
    candidates: Candidates | None = None  # for selection by divergence, in place of the two above

    @classmethod
    def fit(cls, data: "TrainingData", stream: str, options: RichContextOptions) -> Self:
        from spssx.fitting._rich_context._fitting import cluster, fit_candidates, fit_mixtures

        clustered = cluster(data, stream, mdl_factor=options.mdl_factor)
        if options.algorithm == "divergence":
            return cls(
                stream, options, clustered, candidates=fit_candidates(data, clustered, options.mdl_factor)
            )
        overgrown = None
        if options.start == "overgrown":
            factor, least = options.overgrown_factor(stream), options.start_min_occupancy
            overgrown = cluster(data, stream, mdl_factor=factor, min_occupancy=least)
        mixtures = None if stream == "voicing" else fit_mixtures(data, clustered)
        return cls(stream, options, clustered, overgrown, mixtures)

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        start = self.overgrown if self.stream == "voicing" else None
        return (start or self.clustered).states(contexts)

    def generate(self, request: Request) -> Floats:
        if self.candidates is not None:
            chosen = self.candidates.gaussians(self.clustered, request.contexts)
            if self.stream == "voicing":
                return _by_frame(chosen.mean, request.durations)[:, :1]
            return request.sharpen(_trajectory(chosen, request))
        return self._start(request) if self.mixtures is None else self.iterate(request).trajectory

    def selected(self, request: Request) -> StateGaussians:
        """The Gaussians that `generate` ends with, (frames, columns)."""
        if self.mixtures is not None:
            return self.iterate(request).selected
        if self.candidates is not None:
            chosen = self.candidates.gaussians(self.clustered, request.contexts)
        else:
            chosen = self.states(request.contexts)
        return StateGaussians(
            *(_by_frame(part, request.durations) for part in (chosen.mean, chosen.variance))
        )

    def iterate(self, request: Request) -> Generated:
        assert self.mixtures is not None
        leaves, tied = self.clustered.leaves_of(request.contexts), self.states(request.contexts)
        return Utterance(self.mixtures, leaves, tied, request).generate(self._start(request), self.options)

    def _start(self, request: Request) -> Floats:
        """c⁽⁰⁾."""
        if self.options.start == "random" and self.mixtures is not None:
            tied = self.states(request.contexts)
            drawn = self.mixtures.draw(self.clustered.leaves_of(request.contexts), self.options.seed)
            return _trajectory(replace(tied, mean=tied.mean + np.sqrt(tied.variance) * drawn), request)
        generated = (self.overgrown or self.clustered).generate(replace(request, global_variance=None))
        if self.options.start != "natural":
            return generated
        if request.natural is None:
            raise InputError(
                f"this voice's {self.stream} starts from the recording itself, so it can only be evaluated; "
                'to speak, train it with another `start` than "natural".'
            )
        if self.stream == "voicing" and self.options.selection == "state":
            state = np.repeat(np.arange(request.durations.size), request.durations.ravel())
            return (np.bincount(state, request.natural[:, 0])[state] / np.bincount(state)[state])[:, None]
        return np.where(np.isnan(request.natural), generated, request.natural)

    def arrays(self) -> Arrays:
        arrays: Arrays = {}
        for name in ("clustered", "overgrown", "mixtures", "candidates"):
            if (part := getattr(self, name)) is not None:
                arrays |= nested(name, part.arrays())
        return arrays

    @classmethod
    def from_arrays(cls, stream: str, options: RichContextOptions, arrays: Arrays) -> Self:
        clustered = hsmm_of(arrays, "clustered", stream)
        if options.algorithm == "divergence":
            candidates = Candidates.from_arrays(under(arrays, "candidates."), clustered)
            return cls(stream, options, clustered, candidates=candidates)
        overgrown = hsmm_of(arrays, "overgrown", stream) if options.start == "overgrown" else None
        leaves, columns = clustered.mean.shape
        if overgrown is not None and overgrown.mean.shape[1] != columns:
            raise ValueError("the two sets of trees describe different features")
        mixtures = (
            None if stream == "voicing" else Mixtures.from_arrays(under(arrays, "mixtures."), leaves, columns)
        )
        return cls(stream, options, clustered, overgrown, mixtures)

    def summary(self) -> str:
        untied = self.mixtures or self.candidates
        contexts = f"{len(untied.deviations):,} means in " if untied else ""
        start = f", starting from {self.overgrown.summary()}" if self.overgrown else ""
        return contexts + self.clustered.summary() + start


def _trajectory(gaussians: StateGaussians, request: Request) -> Floats:
    return state_trajectory(gaussians.mean, gaussians.variance, request.durations, present=request.voiced)


def _by_frame(values: Floats, durations: Ints) -> Floats:
    return values.reshape(durations.size, -1).repeat(durations.ravel(), axis=0)
