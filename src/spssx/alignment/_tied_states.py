"""EM for Gaussians that are tied in a fixed way, by phone or by trees."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from spssx._arrays import Floats, Ints
from spssx.alignment._aligner import Aligner
from spssx.alignment._hsmm_fitting import leaf_gaussians
from spssx.regions._moments import Moments
from spssx.regions._pooling import LeafSums
from spssx.voice._model import StateGaussians


@dataclass(frozen=True, eq=False)
class TiedStates:
    """Serves an `Aligner` as its Gaussians. Both fields are by stream."""

    leaf: Mapping[str, Ints]  # (phones of the corpus, states)
    gaussians: Mapping[str, StateGaussians]  # (leaves, columns)

    def __call__(self, phones: slice) -> dict[str, StateGaussians]:
        leaf = {stream: each[phones] for stream, each in self.leaf.items()}
        return {
            stream: StateGaussians(each.mean.take(leaf[stream], 0), each.variance.take(leaf[stream], 0))
            for stream, each in self.gaussians.items()
        }

    @classmethod
    def estimate(
        cls, leaf: Mapping[str, Ints], batches: Iterable[Mapping[str, Moments]], floor: float
    ) -> Self:
        """The M step, from the moments of consecutive runs of phones. The last leaf must have a phone."""
        sums, first = {stream: LeafSums(int(each.max()) + 1) for stream, each in leaf.items()}, 0
        for moments in batches:
            phones = slice(first, first + len(moments["duration"].count))
            first = phones.stop
            for stream, each in sums.items():
                each.add(moments[stream], leaf[stream][phones])
        return cls(leaf, {s: leaf_gaussians(s, each.moments(), leaf[s], floor) for s, each in sums.items()})

    def improved(self, aligner: Aligner, floor: float, description: str = "") -> tuple[Self, Floats]:
        """One step of EM, and the utterances' log-likelihoods before it."""
        likelihoods: list[Floats] = []
        batches = aligner.batch_posteriors(self, likelihoods, description)
        return self.estimate(self.leaf, batches, floor), np.concatenate(likelihoods)
