"""From timed states to the features of every stream."""

import numpy as np

from spssx._arrays import Bools, Floats, Ints
from spssx.voice._contexts import Contexts
from spssx.voice._features import Features
from spssx.voice._model import Request
from spssx.voice._parts import VoiceParts

VOICING_THRESHOLD = 0.5


def generate_features(
    parts: VoiceParts, contexts: Contexts, durations: Ints, gv: bool = True, natural: Features | None = None
) -> Features:
    """`natural` is the recording's own features, for the models that can start from them."""
    recorded = {} if natural is None else _by_stream(natural, int(durations.sum()))

    def generate(stream: str, voiced: Bools | None = None) -> Floats:
        global_variance = parts.global_variance.get(stream) if gv else None
        request = Request(contexts, durations, voiced, global_variance, recorded.get(stream))
        return parts.models[stream].generate(request)

    voiced = generate("voicing")[:, 0] > VOICING_THRESHOLD
    log_f0 = np.full(len(voiced), np.nan)
    if voiced.any():
        log_f0[voiced] = generate("pitch", voiced)[voiced, 0]
    return Features(generate("spectrum"), log_f0, generate("aperiodicity"))


def _by_stream(natural: Features, frames: int) -> dict[str, Floats]:
    # A recording is often a little longer or shorter than its label.
    rows = np.minimum(np.arange(frames), len(natural.log_f0) - 1)
    pitch = natural.log_f0[rows, None]
    return {
        "spectrum": natural.spectrum[rows],
        "pitch": pitch,
        "voicing": np.isfinite(pitch).astype(np.float64),
        "aperiodicity": natural.aperiodicity[rows],
    }
