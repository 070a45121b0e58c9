"""What is wrong with a take, in words for the person at the microphone."""

import numpy as np

from spssx._arrays import Floats
from spssx.audio._noise import NOISY_BELOW_DB, signal_to_noise

_FRAME_SECONDS = 0.02
_EDGE_FRAMES = 7  # the median of these outlasts the click of a key
_SILENT_DB, _SOFT_DB = -60.0, -38.0
_LEAST_RANGE_DB = 8.0  # speech rises and falls by more than this
_LEAST_SPEECH_SECONDS = 0.15
_FASTEST_PHONE_SECONDS = 0.035

SILENT = "No speech was heard, so this take is not used. Check the microphone, and record it again."


def faults_of(samples: Floats, rate: int, phones: int) -> list[str]:
    """`phones` counts those of the sentence. A take with no speech gives `[SILENT]`."""
    size = round(_FRAME_SECONDS * rate)
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    if len(frames) < 2 * _EDGE_FRAMES:
        return [SILENT]
    levels = 10 * np.log10(frames.var(axis=1) + 1e-12)
    floor, loud = np.percentile(levels, 5), np.sort(levels)[-round(_LEAST_SPEECH_SECONDS / _FRAME_SECONDS)]
    if loud < _SILENT_DB or loud - floor < _LEAST_RANGE_DB:
        return [SILENT]
    speech = max(loud - 28, floor + _LEAST_RANGE_DB / 2)
    spoken = np.flatnonzero(levels > speech)
    early, late = (
        min(np.median(end[:_EDGE_FRAMES]), end[:2].max()) > speech for end in (levels, levels[::-1])
    )
    faults = {
        "It clips. Turn the microphone down, or move back a little.": _clips(samples),
        "It is very soft. Turn the microphone up, or move closer.": loud < _SOFT_DB,
        "The start is cut off. Wait a moment before you speak.": early,
        "The end is cut off. Wait a moment before you stop.": late,
        "It seems cut off, being too short for the sentence.": (
            not (early or late) and np.ptp(spoken) * _FRAME_SECONDS < phones * _FASTEST_PHONE_SECONDS
        ),
    }
    # A take that is cut off at both ends may have no pause to measure the room in.
    if not (early and late) and (ratio := signal_to_noise(samples, rate)) < NOISY_BELOW_DB:
        advice = "Move closer, or find a quieter place."
        faults[f"It is noisy: the speech is only {ratio:.0f} dB over the room. {advice}"] = True
    return [fault for fault, found in faults.items() if found]


def _clips(samples: Floats) -> bool:
    """At full scale, or flat on top where the system has scaled a clipped signal down."""
    size = np.abs(samples)
    top = size >= 0.9995 * size.max()
    return bool(np.sum(size > 0.99) >= 3 or np.sum(top[2:] & top[1:-1] & top[:-2]) >= 8)
