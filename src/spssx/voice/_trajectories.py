"""The features of an utterance before they become sound."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from spssx._arrays import Floats
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._speech import Span, joined_spans


@dataclass(eq=False)
class Trajectories:
    """One row a frame. Edit the arrays in place or put others there, then call `Voice.vocode`."""

    spectrum: Floats = field(repr=False)  # (frames, coefficients)
    log_f0: Floats = field(repr=False)  # (frames,): the natural logarithm of Hz, NaN where unvoiced
    aperiodicity: Floats = field(repr=False)  # (frames, bands)
    frame_seconds: float
    phones: tuple[Span, ...] = field(default=(), repr=False)
    words: tuple[Span, ...] = field(default=(), repr=False)
    marks: tuple[Span, ...] = field(default=(), repr=False)


def join_trajectories(pieces: Sequence[Trajectories]) -> Trajectories:
    return Trajectories(
        np.concatenate([piece.spectrum for piece in pieces]),
        np.concatenate([piece.log_f0 for piece in pieces]),
        np.concatenate([piece.aperiodicity for piece in pieces]),
        pieces[0].frame_seconds,
        **joined_spans(pieces),
    )


def checked_features(spec: FeatureSpec, trajectories: Trajectories) -> Features:
    """Raises ValueError, saying where, if an edit left something that cannot be vocoded."""
    if not np.isclose(trajectories.frame_seconds, spec.frame_seconds):
        raise ValueError(f"frame_seconds is {trajectories.frame_seconds}, not {spec.frame_seconds}")
    arrays = trajectories.spectrum, trajectories.log_f0, trajectories.aperiodicity
    features = Features(*(np.asarray(array, np.float64) for array in arrays))
    features.check(spec)
    return features
