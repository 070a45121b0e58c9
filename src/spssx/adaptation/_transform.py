"""Estimating one stream's transform: maximum a posteriori linear regression, about no change at all."""

import numpy as np
from scipy import sparse

from spssx._arrays import Floats, Ints
from spssx.adaptation._adapted import adapted
from spssx.adaptation._regression import Block, indicators, posterior_mean
from spssx.regions._moments import Moments
from spssx.voice._contexts import Contexts
from spssx.voice._label import is_pause, phone_of
from spssx.voice._model import StreamModel

# The usual weights of the priors, in states.
_OVERALL_PRIOR, _MATRIX_PRIOR, _PHONE_PRIOR, _STATE_PRIOR = 1e-3, 100.0, 10.0, 10.0
_VARIANCE_PRIOR = 20  # frames
_FRAME_CORRELATION = 0.3  # a state's frames are much alike, so many of them tell little more than a few


def fit_transform(
    base: StreamModel, contexts: Contexts, durations: Ints, heard: Moments, folds: Ints
) -> StreamModel:
    """`heard` is the new speaker's side of each state. `folds` gives each phone's cross-validation fold."""
    stream, own = base.stream, base.states(contexts, durations)
    columns = own.mean.shape[-1]
    size = 1 if stream in ("duration", "voicing") else columns // len(base.windows)
    mean, variance, count, heard_mean, heard_variance = (
        _by_window(np.broadcast_to(values[..., :columns], own.mean.shape).astype(float), stream, size)
        for values in (own.mean, own.variance, heard.count, heard.mean, heard.variance)
    )
    weights = count[..., 0] / (1 + _FRAME_CORRELATION * np.maximum(count[..., 0] - 1, 0))
    if stream == "duration":  # or the long and loose pauses would decide
        weights *= np.median(variance) / variance[..., 0]

    phones, rows = np.unique([phone_of(label) for label in contexts.labels], return_inverse=True)
    pauses = np.array([is_pause(phone) for phone in phones])
    fits = [
        _fit_window(mean[:, :, w], heard_mean[:, :, w], weights[:, :, w], rows, pauses, folds)
        for w in range(mean.shape[2])
    ]
    matrix, offsets = np.stack([fit[0] for fit in fits]), np.stack([fit[1] for fit in fits], axis=2)

    error = heard_mean - np.einsum("pswi,wio->pswo", mean, matrix) - offsets[rows]
    count = count * ~contexts.pauses[:, None, None, None]
    found, expected, frames = ((count * v).sum(axis=(0, 1)) for v in (heard_variance + error**2, variance, 1))
    ratio = np.divide(found, expected, out=np.ones_like(found), where=expected > 0)
    scale = (frames * ratio + _VARIANCE_PRIOR) / (frames + _VARIANCE_PRIOR)
    single = np.float32
    scaling = scale[:, None] * np.eye(size)
    return adapted(
        base, matrix.astype(single), scaling.astype(single), offsets.astype(single), tuple(phones.tolist())
    )


def _fit_window(
    mean: Floats, heard: Floats, weights: Floats, rows: Ints, pauses: Ints, folds: Ints
) -> tuple[Floats, Floats]:
    """A and b of  heard ≈ mean A + b.  b is a sum over levels: all phones, pauses, the phone, its state."""
    (_, states, size), phones = mean.shape, len(pauses)
    mean, heard, weights = mean.reshape(-1, size), heard.reshape(-1, size), weights.ravel()
    phone, state = np.repeat(rows, states), np.tile(np.arange(states), len(rows))
    centre = np.average(mean, axis=0, weights=weights + 1e-12)
    spread = np.sqrt(np.average((mean - centre) ** 2, axis=0, weights=weights + 1e-12)) + 1e-6
    blocks = [
        Block(indicators(state, states), _OVERALL_PRIOR, tuned=False),
        Block(indicators(np.where(pauses[phone], state, -1), states), 1.0, tuned=False),
        Block(sparse.csr_array((mean - centre) / spread), _MATRIX_PRIOR),
        Block(indicators(phone, phones), _PHONE_PRIOR),
        Block(indicators(phone * states + state, phones * states), _STATE_PRIOR),
    ]
    overall, pause, slopes, by_phone, by_state = posterior_mean(
        blocks, heard - mean, weights, folds.repeat(states)
    )
    slopes = slopes / spread[:, None]
    overall = overall - centre @ slopes
    own = overall + pauses[:, None, None] * pause + by_phone[:, None] + by_state.reshape(phones, states, size)
    return np.eye(size) + slopes, np.concatenate([own, overall[None]])


def _by_window(values: Floats, stream: str, size: int) -> Floats:
    """(phones, states, windows, size), for durations too, which come as (phones, 1, states)."""
    if stream == "duration":
        return values[:, 0, :, None, None]
    return values.reshape(*values.shape[:2], values.shape[2] // size, size)
