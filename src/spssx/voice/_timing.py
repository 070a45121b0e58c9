"""How many frames each state lasts."""

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._errors import InputError
from spssx.voice._contexts import Contexts
from spssx.voice._label import Label
from spssx.voice._parts import VoiceParts

MOST_FRAMES = 360_000  # half an hour at 5 ms; an utterance is generated in one piece


def state_durations(parts: VoiceParts, contexts: Contexts, label: Label | None = None) -> Ints:
    """Frames, (phones, states). Given a label, its phones keep their times, and a state may get no frame."""
    gaussians = parts.models["duration"].states(contexts)
    # Single precision is what an .htsvoice holds, so that hts_engine rounds to the same frames.
    mean = gaussians.mean[:, 0].astype(np.float32).astype(np.float64)
    if label is None:
        durations = np.maximum(np.floor(mean + 0.5), 1)
    else:
        variance = np.broadcast_to(gaussians.variance, gaussians.mean.shape)[:, 0]
        durations = divide_phones(_phone_frames(label, parts.spec.frame_seconds), mean, variance)
    if not 0 < durations.sum() <= MOST_FRAMES:
        seconds, most = (frames * parts.spec.frame_seconds for frames in (durations.sum(), MOST_FRAMES))
        raise InputError(
            f"the utterance would last {seconds:.0f} s; it must last from a frame to {most:.0f} s."
        )
    return durations.astype(np.int64)


def divide_phones(frames: Floats, mean: Floats, variance: Floats) -> Floats:
    """The likeliest whole durations that add up to each phone's `frames`.

    Yoshimura's d = mean + ρ variance, with ρ set by the total and no state under one frame. A phone with
    fewer frames than states is shared in proportion to the means.
    """
    states = mean.shape[1]
    variance = np.maximum(variance, 1e-6, dtype=np.float64)
    free = np.ones(mean.shape, bool)
    for _ in range(states):  # each round pins at least one more state to its floor, or changes nothing
        missing = frames - np.where(free, mean, 1).sum(axis=1)
        rho = missing / np.maximum((variance * free).sum(axis=1), 1e-30)
        spare = np.where(free, mean + rho[:, None] * variance - 1, 0)
        free &= spare > 0
    floor = (frames >= states)[:, None]
    shares = np.cumsum(np.maximum(np.where(floor, spare, mean), 1e-9), axis=1)
    # Rounding the running sum, and not each state, leaves no drift.
    ends = np.floor(shares / shares[:, -1:] * (frames[:, None] - states * floor) + 0.5)
    return np.diff(ends, axis=1, prepend=0) + floor


def _phone_frames(label: Label, frame_seconds: float) -> Floats:
    if label.times is None:
        raise InputError("the labels have no times to keep; add them, or let the voice choose the timing.")
    edges = np.floor(np.append(label.times[0, 0], label.times[:, 1]) / frame_seconds + 0.5)
    return np.diff(np.maximum.accumulate(edges))
