"""Hard trees that imitate any model, by clustering its Gaussians for the states of many contexts."""

from collections.abc import Sequence

import numpy as np

from spssx._arrays import Bits, Floats
from spssx._progress import track
from spssx._workers import Workers
from spssx.exporting._bred_contexts import likely_neighbours
from spssx.exporting._htsvoice import Clusters
from spssx.regions._hard_growth import grow_tree
from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool
from spssx.voice._model import StateGaussians
from spssx.voice._parts import VoiceParts

# Leaves in a tree, for each leaf in one of the spectrum's, whose rows are the widest.
_LEAF_SHARES = {"spectrum": 1.0, "pitch": 2.0, "aperiodicity": 0.1, "duration": 4.0}
_BATCH = 2000
_LEAST_CONTEXTS, _LEAST_SHARE = 8, 0.0005  # in a leaf, whichever is less
_VOICING_VARIANCE = 0.05  # weighs an error in the voiced weight against errors in pitch


class Distiller:
    def __init__(self, parts: VoiceParts, contexts: Sequence[str], leaves: int, workers: Workers) -> None:
        self._parts, self._leaves, self._workers = parts, leaves, workers
        self._contexts = parts.questions.ask(contexts)
        self._answers = self._contexts.answers
        self._batches = np.split(np.arange(len(contexts)), range(_BATCH, len(contexts), _BATCH))
        self._neighbours = (
            likely_neighbours(contexts) if any(m.chained for m in parts.models.values()) else None
        )
        self._durations = np.concatenate(
            [parts.state_durations(self._contexts[rows]) for rows in self._batches]
        )

    def clusters(self, stream: str) -> Clusters:
        """Rows of means and variances; those of pitch end with the voiced weight."""
        taught = self._ask(stream)
        voiced = self._ask("voicing").mean[..., :1].clip(0, 1) if stream == "pitch" else None
        leaves = max(round(self._leaves * _LEAF_SHARES[stream]), 1)

        def grow(state: int) -> tuple[HardTree, Floats]:
            mean, variance = taught.mean[state], taught.variance[state]
            if voiced is not None:
                return _pitch_clusters(self._answers, mean, variance, voiced[state], leaves)
            tree, pooled = _clusters(
                self._answers, Moments(np.ones_like(mean[:, :1]), mean, variance), leaves
            )
            return tree, np.hstack([pooled.mean, pooled.variance])

        grown = self._workers.map(grow, range(len(taught.mean)), f"Growing {stream} trees")
        return Clusters(*zip(*grown, strict=True))

    def _ask(self, stream: str) -> StateGaussians:
        """Arrays of shape (states, contexts, columns)."""
        model = self._parts.models[stream]
        for rows in track(self._batches, f"Asking the {stream} model", len(self._batches)):
            asked, own = rows, slice(None)
            if self._neighbours is not None and model.chained:
                before, after = self._neighbours[rows].T
                asked, own = np.column_stack([before, rows, after]).ravel(), slice(1, None, 3)
            given = model.states(
                self._contexts[asked], None if stream == "duration" else self._durations[asked]
            )
            if rows[0] == 0:
                _, states, columns = given.mean.shape
                mean, variance = np.empty((2, states, len(self._answers), columns), np.float32)
            mean[:, rows] = given.mean[own].swapaxes(0, 1)
            variance[:, rows] = np.broadcast_to(given.variance, given.mean.shape)[own].swapaxes(0, 1)
        return StateGaussians(mean, variance)


def _clusters(answers: Bits, moments: Moments, leaves: int) -> tuple[HardTree, Moments]:
    """The model has no noise to overfit, so only the size of the file stops the growth."""
    shared = moments.variance.mean(axis=0, dtype=np.float64)
    least = min(_LEAST_CONTEXTS, _LEAST_SHARE * len(answers))
    tree = grow_tree(
        answers, moments, shared, tied=True, mdl_factor=0, min_occupancy=least, max_leaves=leaves
    )
    return tree, pool(moments, tree.leaf_of(answers), tree.leaves)


def _pitch_clusters(
    answers: Bits, mean: Floats, variance: Floats, voiced: Floats, leaves: int
) -> tuple[HardTree, Floats]:
    """The format has one tree for pitch and voicing. Pitch counts where it would be heard."""
    heard = np.broadcast_to(np.where(voiced > 0.5, 1, 1e-3), mean.shape)
    moments = Moments(
        np.hstack([np.ones_like(voiced), heard], dtype=np.float32),
        np.hstack([voiced, mean]),
        np.hstack([np.full_like(voiced, _VOICING_VARIANCE), variance]),
    )
    tree, pooled = _clusters(answers, moments, leaves)
    return tree, np.hstack([pooled.mean[:, 1:], pooled.variance[:, 1:], pooled.mean[:, :1]])
