"""Fits the state chains of one stream to an aligned corpus."""

from functools import partial

import numpy as np

from spssx._arrays import Floats
from spssx.alignment._data import TrainingData
from spssx.fitting._chain_fitting import fit_chain, runs_of
from spssx.fitting._chain_regions import choose_regions, source_of, static_moments
from spssx.fitting._state_gcrf._chains import chain_regions
from spssx.fitting._state_gcrf._features import SCALAR_STREAMS, features_of, log_normal_mean
from spssx.fitting._state_gcrf._options import StateGcrfOptions
from spssx.models._chain._field import Field, Piece, Runs
from spssx.models._chain._fit import Reader, reader_of
from spssx.regions._moments import Moments
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._model import STATES


def fit_states(
    data: TrainingData, stream: str, options: StateGcrfOptions, regions: OverlappingRegions | None = None
) -> tuple[OverlappingRegions, tuple[Field, ...], Floats]:
    moments = _state_moments(data, stream)
    scale = _usual_variance(moments) if stream not in SCALAR_STREAMS else np.ones(1)
    description = f"Fitting the state chain of the {stream}"

    def features(part: Moments, lanes: slice = slice(None)) -> list[Floats]:
        """Of some dimensions. Those of a long corpus are never all in memory."""
        part = Moments(part.count, part.mean[..., lanes], part.variance[..., lanes])
        return [each.astype(np.float32, copy=False) for each in features_of(stream, part, scale[lanes])]

    def read(chain: int, piece: Piece, lanes: slice) -> Floats:
        values = features(moments[data.phones_of(piece.sequences)], lanes)[chain]
        return values.reshape(-1, values.shape[-1])

    def fit(regions: OverlappingRegions, read: Reader, centre: Floats) -> tuple[Field, Runs]:
        runs = runs_of(data, regions)
        return fit_chain(data, runs, read, centre, regions, options.order + 1, options, description), runs

    # A chain of means has them as they are.
    means = features(moments)[0] if stream in SCALAR_STREAMS else moments.mean
    targets = _tree_targets(data, stream, moments, means)

    def residual(regions: OverlappingRegions) -> Floats:
        x = targets.mean.reshape(len(means) * STATES, -1)
        field, runs = fit(regions, reader_of(x), x.mean(axis=0, dtype=np.float64))
        return targets.mean - field.run_moments(runs)[0].reshape(targets.mean.shape)

    regions = regions or choose_regions(data, stream, options, targets, residual)
    sums = [[each.sum(axis=0, dtype=np.float64) for each in features(block)] for block in moments.blocks()]
    centres = np.sum(sums, axis=0) / (len(means) * STATES)
    fitted = [
        fit(own, partial(read, chain), centres[chain])
        for chain, own in enumerate(chain_regions(stream, regions))
    ]
    if stream == "duration":
        field, runs = fitted[0]
        mean, variance = field.run_moments(runs)
        expected = log_normal_mean(mean, variance / (1 + options.noise)).reshape(-1, STATES)
        scale = np.exp(means[..., 0], dtype=np.float64).sum(axis=0) / expected.sum(axis=0)
    return regions, tuple(field for field, _ in fitted), scale


def _state_moments(data: TrainingData, stream: str) -> Moments:
    """(phones, states, columns), with the corpus's mean where a state has no value."""
    moments = data.moments[source_of(stream)]
    if stream == "duration":
        frames = moments.mean.swapaxes(1, 2)
        return Moments(np.ones_like(frames), frames, np.zeros_like(frames))
    if moments.count.all():
        return moments
    return Moments(
        moments.count, np.where(moments.count > 0, moments.mean, moments.total().mean), moments.variance
    )


def _usual_variance(moments: Moments) -> Floats:
    level = np.broadcast_to(np.float32(0), moments.mean.shape)
    within = Moments(moments.count, level, moments.variance).total().variance
    return np.maximum(within, 1e-10)


def _tree_targets(data: TrainingData, stream: str, moments: Moments, means: Floats) -> Moments:
    """What the regions are chosen to explain. The states of a phone share the trees of their durations."""
    if stream == "duration":
        means = means.swapaxes(1, 2)
        return Moments(np.ones((len(means), 1, 1), np.float32), means, np.zeros_like(means))
    if stream == "voicing":
        return Moments(moments.count, means, np.zeros_like(means))
    statics = static_moments(data, stream)
    return Moments(statics.count, means[..., : statics.mean.shape[-1]], statics.variance)
