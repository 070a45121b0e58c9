"""How far a distilled voice strays from the one that it imitates."""

import math
from collections.abc import Sequence

import numpy as np

from spssx._arrays import Floats
from spssx.voice._parts import VoiceParts
from spssx.voice._synthesis import mel_cepstra

_PHONES = 50  # spoken as one utterance
_DECIBELS = 10 / math.log(10) * math.sqrt(2)
_CENTS = 1200 / math.log(2)


def distillation_cost(voice: VoiceParts, exported: VoiceParts, phones: Sequence[str]) -> dict[str, float]:
    """Both speak `phones` with the first voice's timing and no global variance. Pauses do not count."""
    spectra, pitches, lengths = [], [], []
    for start in range(0, len(phones), _PHONES):
        asked = [(parts, parts.questions.ask(phones[start : start + _PHONES])) for parts in (voice, exported)]
        timings = np.array([parts.state_durations(own) for parts, own in asked])
        both = [parts.generate(own, timings[0], gv=False) for parts, own in asked]
        spoken = ~asked[0][1].pauses
        frames = np.repeat(spoken, timings[0].sum(axis=1))
        spectra.append([mel_cepstra(f.spectrum, voice.spec)[frames, 1:] for f in both])
        pitches.append([features.log_f0[frames] for features in both])
        lengths.append(timings.sum(axis=2)[:, spoken])
    spectrum, pitch, length = (np.concatenate(pairs, axis=1) for pairs in (spectra, pitches, lengths))

    def mean(values: Floats) -> float:
        return float(np.nansum(values) / max(np.isfinite(values).sum(), 1))

    return {
        "distortion_db": _DECIBELS * mean(np.linalg.norm(spectrum[0] - spectrum[1], axis=1)),
        "pitch_cents": _CENTS * mean((pitch[0] - pitch[1]) ** 2) ** 0.5,
        "voicing_percent": 100 * mean(np.isnan(pitch[0]) != np.isnan(pitch[1])),
        "duration_ms": 1000 * voice.spec.frame_seconds * mean((length[0] - length[1]) ** 2) ** 0.5,
    }
