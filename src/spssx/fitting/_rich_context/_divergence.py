"""Eq. 17 and 18, the baseline: one training context a state for all streams, chosen by divergence."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints, offsets_of
from spssx.alignment._hsmm import Hsmm
from spssx.fitting._rich_context._parts import hsmm_of, nested
from spssx.voice._contexts import Contexts
from spssx.voice._model import StateGaussians

GUIDES = ("spectrum", "pitch", "voicing")
_TABLES = ("offsets", "spectrum_costs", "pitch_leaves", "pitch_means", "leaves", "deviations")


@dataclass(frozen=True, eq=False)
class Candidates:
    """The training contexts of every state, sorted by spectrum leaf and cut apart by `offsets`.

    Each stream holds all that the choice depends on, so the streams agree without knowing of each other.
    """

    guides: dict[str, Hsmm]  # the clustered models of GUIDES; pitch and voicing share their trees
    offsets: Ints
    spectrum_costs: Floats  # the divergence from the candidate's own leaf
    pitch_leaves: Ints
    pitch_means: Floats
    leaves: Ints  # in the stream's own trees
    deviations: Floats  # from those leaves, as `Mixtures` keeps them

    def select(self, contexts: Contexts) -> Ints:
        """The candidate of each state, (phones, states). States are independent, so T_n drops out."""
        leaves = self.guides["spectrum"].leaves_of(contexts)
        firsts, sizes = self.offsets[leaves.ravel()], np.diff(self.offsets)[leaves.ravel()]
        starts = offsets_of(sizes)[:-1]
        state = np.repeat(np.arange(leaves.size), sizes)
        candidate = np.arange(len(state)) + (firsts - starts)[state]
        target = self.guides["pitch"].leaves_of(contexts).ravel()[state]
        costs = self.spectrum_costs[candidate] + self._pitch_divergence(target, candidate)
        return candidate[np.lexsort((costs, state))[starts]].reshape(leaves.shape)

    def gaussians(self, clustered: Hsmm, contexts: Contexts) -> StateGaussians:
        chosen = self.select(contexts)
        mean, variance = clustered.mean[self.leaves[chosen]], clustered.variance[self.leaves[chosen]]
        return StateGaussians(mean + np.sqrt(variance) * self.deviations[chosen], variance)

    def _pitch_divergence(self, target: Ints, candidate: Ints) -> Floats:
        """Between multi-space distributions: that of the voicing, plus the Gaussians' where voiced."""
        pitch, voiced, own = (
            self.guides["pitch"],
            self.guides["voicing"].mean[:, 0],
            self.pitch_leaves[candidate],
        )
        ratio = pitch.variance[target] / pitch.variance[own]
        gap = (pitch.mean[target] - self.pitch_means[candidate]) ** 2 / pitch.variance[own]
        gaussian = 0.5 * (ratio + gap - 1 - np.log(ratio)).sum(axis=1)
        p, q = voiced[target], voiced[own]
        return p * (gaussian + np.log(p / q)) + (1 - p) * np.log((1 - p) / (1 - q))

    def arrays(self) -> Arrays:
        arrays = {name: getattr(self, name) for name in _TABLES}
        for stream, guide in self.guides.items():
            arrays |= nested(stream, guide.arrays())
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays, clustered: Hsmm) -> Self:
        guides = {stream: hsmm_of(arrays, stream, stream) for stream in GUIDES}
        made = cls(guides, *(arrays[name] for name in _TABLES))
        offsets, pitch = made.offsets, guides["pitch"].mean
        if offsets.shape != (len(guides["spectrum"].mean) + 1,) or offsets[0] or np.any(np.diff(offsets) < 1):
            raise ValueError("the candidates do not match the leaves")
        count = int(offsets[-1])
        tables = (made.pitch_leaves, made.pitch_means, pitch), (made.leaves, made.deviations, clustered.mean)
        for leaves, values, means in tables:
            shapes_fit = leaves.shape == made.spectrum_costs.shape == (count,)
            if not (shapes_fit and values.shape == (count, means.shape[1]) and np.isfinite(values).all()):
                raise ValueError("the candidates are incomplete")
            if leaves.min() < 0 or leaves.max() >= len(means) or len(guides["voicing"].mean) != len(pitch):
                raise ValueError("a candidate has no leaf")
        return made
