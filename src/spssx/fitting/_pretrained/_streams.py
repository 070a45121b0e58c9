"""An acoustic network and one speaker, as the five models that the engine runs; and aligning with them."""

import hashlib
from collections.abc import Mapping

import numpy as np

from spssx._workers import Workers
from spssx.alignment._aligner import Aligner, gaussians_of
from spssx.fitting._pretrained._acoustic import LEAST_VARIANCE, AcousticNetwork
from spssx.fitting._pretrained._excerpts import AlignedSpeaker, Standard
from spssx.generation._windows import WINDOWS
from spssx.voice._archive import Stored, pack
from spssx.voice._contexts import Contexts
from spssx.voice._model import StreamModel

_LENGTH_SPREAD = 1.0  # a state's length varies by about as much as its mean


def stream_models(network: AcousticNetwork, speaker: int, standard: Standard) -> dict[str, StreamModel]:
    """All five name one shared part, which a file holds once."""
    shared = network.stored(speaker) | {"state_frames": standard.state_frames}
    shared["name"] = hashlib.sha256(pack(shared)).hexdigest()[:16]
    unit = network.scale.reshape(len(WINDOWS), -1) * standard.spread
    centre = np.zeros_like(unit)
    centre[0] = standard.centre

    def features(columns: slice) -> Stored:
        own = {"centre": centre[:, columns].ravel(), "unit": unit[:, columns].ravel()}
        return own | {"first": columns.start, "least_variance": LEAST_VARIANCE}

    pitch = len(network.spectrum_spread)
    streams = {
        "spectrum": features(slice(0, pitch)),
        "pitch": features(slice(pitch, pitch + 1)),
        "voicing": {},
        "aperiodicity": features(slice(pitch + 1, None)),
        "duration": {"spread": _LENGTH_SPREAD},
    }
    return {
        name: StreamModel(name, {"model": "network", "shared": shared, **own})
        for name, own in streams.items()
    }


def unasked(labels: tuple[str, ...]) -> Contexts:
    """A network reads the labels themselves, and asks no questions."""
    return Contexts(labels, np.zeros((len(labels), 1), np.uint64), 0, ())


def realigned(speaker: AlignedSpeaker, models: Mapping[str, StreamModel], workers: Workers) -> AlignedSpeaker:
    """An utterance that the models cannot align keeps its boundaries.

    A speaker who is aligned alone gives the five states meanings of their own. The network's are the same for
    everyone, so what it knows of a state's sound and length holds for a new speaker.
    """
    aligner = Aligner(speaker.frames, speaker.phone_offsets, workers)
    durations, _ = aligner.best_path(gaussians_of(models, unasked(speaker.labels)), "Finding boundaries")
    return speaker.with_durations(np.where(durations > 0, durations, speaker.durations))
