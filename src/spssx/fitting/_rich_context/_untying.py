"""Eq. 15 and 16: a mean for every training context, with the covariance of its leaf."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bools, Floats, Ints, offsets_of
from spssx._progress import track
from spssx.alignment._data import TrainingData
from spssx.alignment._hsmm import Hsmm, HsmmOptions
from spssx.alignment._hsmm_fitting import reestimate
from spssx.fitting._hsmm import clustered as clustered_by
from spssx.regions._pooling import pool
from spssx.voice._archive import Stored
from spssx.voice._model import STATES

_LEAST_FRAMES = 0.5  # forward-backward leaves a trace of voiced frames in most unvoiced states
_FURTHEST = 1000  # standard deviations; well inside half precision
_BLOCK_CONTEXTS = 8192


@dataclass(frozen=True, eq=False)
class _Untied:
    """One row for each state of each distinct label."""

    leaves: Ints
    deviations: Floats  # in half precision; 0 for a feature that the row never had
    observed: Bools


def cluster(data: TrainingData, stream: str, **settings: float) -> Hsmm:
    # The baseline's Gaussians may date from an earlier alignment.
    return reestimate(clustered_by(data, stream, HsmmOptions(**settings)), data.contexts, data.moments)


def fit_mixtures(data: TrainingData, clustered: Hsmm) -> Stored:
    """A component is kept as (μ_cm - μ_c) / σ_c. In those units half precision is ample."""
    rows = _untie(data, clustered)
    # A pitch leaf that was never voiced keeps its own Gaussian.
    observed = np.flatnonzero(rows.observed)
    empty = np.setdiff1d(np.arange(len(clustered.mean)), rows.leaves[observed])
    leaves, sources = np.append(rows.leaves[observed], empty), np.append(observed, np.full(len(empty), -1))
    sources = sources[np.argsort(leaves, kind="stable")]
    deviations = rows.deviations[sources]
    deviations[sources < 0] = 0
    return {"deviations": deviations, "offsets": offsets_of(np.bincount(leaves))}


def fit_candidates(data: TrainingData, clustered: Hsmm, mdl_factor: float) -> Stored:
    """For selection by divergence (Eq. 17 and 18): every training context, sorted by spectrum leaf."""
    guides = {
        stream: cluster(data, stream, mdl_factor=mdl_factor) for stream in ("spectrum", "pitch", "voicing")
    }
    spectrum, pitch, own = (_untie(data, model) for model in (guides["spectrum"], guides["pitch"], clustered))
    order = np.argsort(spectrum.leaves, kind="stable")
    tied = guides["pitch"]
    pitch_means = tied.mean[pitch.leaves] + np.sqrt(tied.variance[pitch.leaves]) * pitch.deviations
    # Every context of a leaf has the leaf's probability of voicing (Eq. 16).
    deviations = np.zeros_like(own.deviations) if clustered.stream == "voicing" else own.deviations
    return {
        **{stream: guide.arrays() for stream, guide in guides.items()},
        "offsets": offsets_of(np.bincount(spectrum.leaves)),
        "spectrum_costs": 0.5 * np.square(spectrum.deviations[order], dtype=np.float32).sum(axis=1),
        "pitch_leaves": pitch.leaves[order].astype(np.int32),
        "pitch_means": pitch_means[order],
        "leaves": own.leaves[order].astype(np.int32),
        "deviations": deviations[order],
    }


def _untie(data: TrainingData, clustered: Hsmm) -> _Untied:
    numbers: dict[str, int] = {}
    context = np.array([numbers.setdefault(label, len(numbers)) for label in data.contexts.labels])
    rows = context[:, None] * STATES + np.arange(STATES)
    leaves = np.empty(len(numbers) * STATES, np.int64)
    leaves[rows] = clustered.leaves_of(data.contexts)
    own = data.moments[clustered.stream]
    untied = _Untied(
        leaves, np.empty((len(leaves), own.mean.shape[-1]), np.float16), np.empty(len(leaves), bool)
    )
    firsts = range(0, len(numbers), _BLOCK_CONTEXTS)
    for first in track(firsts, f"Untying the {clustered.stream}", len(firsts)):
        phones = np.flatnonzero((context >= first) & (context < first + _BLOCK_CONTEXTS))
        block = slice(first * STATES, (first + _BLOCK_CONTEXTS) * STATES)
        leaf = leaves[block]
        moments = pool(own[phones], rows[phones] - block.start, len(leaf))
        seen = moments.count >= _LEAST_FRAMES
        deviations = seen * (moments.mean - clustered.mean[leaf]) / np.sqrt(clustered.variance[leaf])
        untied.deviations[block], untied.observed[block] = deviations.clip(-_FURTHEST, _FURTHEST), seen[:, 0]
    return untied
