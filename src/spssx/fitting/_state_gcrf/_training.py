"""Fits the state chains of one stream to an aligned corpus."""

import numpy as np

from spssx._arrays import Floats
from spssx.alignment._data import TrainingData
from spssx.fitting._chain_regions import choose_regions, source_of, static_moments
from spssx.fitting._state_gcrf._chains import chain_regions
from spssx.fitting._state_gcrf._features import SCALAR_STREAMS, features_of, log_normal_mean
from spssx.fitting._state_gcrf._options import StateGcrfOptions
from spssx.models._chain._field import Field, Runs
from spssx.models._chain._fit import fit_field
from spssx.regions._moments import Moments
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._model import STATES


def fit_states(
    data: TrainingData, stream: str, options: StateGcrfOptions, regions: OverlappingRegions | None = None
) -> tuple[OverlappingRegions, tuple[Field, ...], Floats]:
    moments = _state_moments(data, stream)
    scale = _usual_variance(moments) if stream not in SCALAR_STREAMS else np.ones(1)
    features = [part.astype(np.float32, copy=False) for part in features_of(stream, moments, scale)]

    def fit(regions: OverlappingRegions, values: Floats, description: str = "") -> tuple[Field, Runs]:
        runs = Runs.of(regions.memberships(data.contexts), None, data.phone_offsets * STATES)
        x = values.reshape(len(runs.memberships), -1)
        centre, span = x.mean(axis=0, dtype=np.float64), options.order + 1
        return fit_field(
            runs, x, centre, regions.parents(), len(regions), span, options, data.workers, description
        ), runs

    targets = _tree_targets(data, stream, moments, features[0])

    def residual(regions: OverlappingRegions) -> Floats:
        field, runs = fit(regions, targets.mean)
        return targets.mean - field.run_moments(runs)[0].reshape(targets.mean.shape)

    regions = regions or choose_regions(data, stream, options, targets, residual)
    description = f"Fitting the state chain of the {stream}"
    fitted = [fit(*pair, description) for pair in zip(chain_regions(stream, regions), features, strict=True)]
    if stream == "duration":
        field, runs = fitted[0]
        mean, variance = field.run_moments(runs)
        expected = log_normal_mean(mean, variance / (1 + options.noise)).reshape(-1, STATES)
        scale = np.exp(features[0][..., 0], dtype=np.float64).sum(axis=0) / expected.sum(axis=0)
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
    within = Moments(moments.count, np.zeros_like(moments.mean), moments.variance).total().variance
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
