"""Reading a prepared speaker back, for the acoustic network and for the refiner."""

import json
from pathlib import Path

import numpy as np

from spssx._arrays import offsets_of
from spssx._output import atomic_file
from spssx.audio._fine_analysis import analyse_finely
from spssx.corpus._frames import FrameStore
from spssx.fitting._pretrained._excerpts import AlignedSpeaker
from spssx.fitting._pretrained._streams import unasked
from spssx.fitting._refiner._pairs import spread_over
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec

_MOST_FINE_FRAMES = 30_000  # of a speaker: the refiner is small, and 2.5 minutes of each are enough


def read_speaker(path: Path, spec: FeatureSpec) -> AlignedSpeaker:
    """The frames stay on disk, in a file beside `path`."""
    frames_path = path.with_suffix(".frames")
    with np.load(path) as kept:
        if not frames_path.exists():
            with atomic_file(frames_path) as file:
                file.write(kept["usual"].tobytes())
        labels = tuple(kept["labels"].tobytes().decode().split("\n"))
        phone_offsets, durations = kept["phone_offsets"], kept["durations"]
    edges = offsets_of(durations.sum(axis=1))[phone_offsets]
    frames = FrameStore(frames_path, edges[:-1], np.diff(edges), spec.spectrum_size, spec.columns)
    return AlignedSpeaker(labels, unasked(labels).pauses, phone_offsets, durations, frames)


def read_fine_features(path: Path, speaker: AlignedSpeaker) -> dict[int, Features]:
    """By utterance, for a few of them."""
    with np.load(path) as kept:
        sounds = np.split(kept["samples"], kept["sample_offsets"][1:-1])
        spec = FeatureSpec(**json.loads(str(kept["spec"])))
    found = {}
    for index in spread_over(speaker.frames.lengths, _MOST_FINE_FRAMES):
        usual = Features.unpack(speaker.frames.read(slice(index, index + 1)).values, spec)
        found[index] = analyse_finely(sounds[index].astype(np.float64), usual, spec)
    return found
