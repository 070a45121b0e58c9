"""The model `network`: the acoustic network, fine-tuned once for all the streams that name it."""

from dataclasses import dataclass, replace

import numpy as np

from spssx._arrays import Ints
from spssx._progress import part, step
from spssx._workers import Workers
from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Fitter
from spssx.fitting._pretrained._acoustic import AcousticNetwork
from spssx.fitting._pretrained._conversion import acoustic_in, with_inputs_of
from spssx.fitting._pretrained._excerpts import AlignedSpeaker, Excerpts, ExcerptSource
from spssx.fitting._pretrained._recipe import NETWORK
from spssx.fitting._pretrained._streams import realigned, stream_models
from spssx.fitting._pretrained._tuning import Schedule, Tuning
from spssx.voice._archive import Stored
from spssx.voice._spec import FeatureSpec

# It lies between schedules that were tried on held-out training sentences of three speakers. With less, a
# voice is less like its speaker; with more, new sentences are rated lower.
SCHEDULE = Schedule(rate=4e-4, quickness=30, steps_at_a_minute=75, growth=0.5)
_BATCH_PHONES = 128
_HELD_OUT_TOGETHER = 4  # utterances in a batch


@dataclass(frozen=True)
class NoOptions:
    """The streams share one network, so its options stand in the [network] table."""


class NetworkFitter(Fitter):
    name = "network"
    Options = NoOptions
    recipe = NETWORK

    def fit(self, data: TrainingData) -> Stored:
        return data.network[self.stream]


def fine_tuned(network: AcousticNetwork, spec: FeatureSpec, data: TrainingData, steps: int | None) -> Stored:
    """`network` speaks in `spec`, and is used up.

    Gives each of the "streams", the "durations" that the network aligned, and the "steps" that it took.
    """
    speaker = AlignedSpeaker.of(data)
    spread = speaker.standard.spread[: data.spec.spectrum_size]
    network = acoustic_in(with_inputs_of(network, speaker.labels), spec, data.spec, spread)
    tuning = Tuning(network, network.speakers, SCHEDULE, len(data.frames), data.workers)

    def source_of(utterances: Ints) -> ExcerptSource:
        return ExcerptSource([speaker], [utterances], _BATCH_PHONES)

    speaker = _realigned(speaker, network, data.workers)
    minutes = float(data.frames.lengths.sum()) * data.spec.frame_seconds / 60
    with step("Fine-tuning the network"):
        with part(0, 0.5):
            tuning.first_half(source_of, _whole(speaker, tuning.held_out), minutes, steps)
        speaker = _realigned(speaker, network, data.workers)
        with part(0.5, 1):
            tuning.second_half(source_of)
    speaker = _realigned(speaker, network, data.workers)
    streams = {name: model.stored for name, model in stream_models(network, 0, speaker.standard).items()}
    return {"streams": streams, "durations": speaker.durations, "steps": tuning.steps}


def with_network(data: TrainingData, tuned: Stored) -> TrainingData:
    """Any other model learns from the network's boundaries, so that their states mean the same."""
    return replace(data.with_durations(np.array(tuned["durations"])), network=tuned["streams"])


def _realigned(speaker: AlignedSpeaker, network: AcousticNetwork, workers: Workers) -> AlignedSpeaker:
    return realigned(speaker, stream_models(network, 0, speaker.standard), workers)


def _whole(speaker: AlignedSpeaker, utterances: Ints) -> list[Excerpts]:
    places = [(0, int(each), slice(None)) for each in utterances]
    firsts = range(0, len(places), _HELD_OUT_TOGETHER)
    return [Excerpts.of([speaker], places[first : first + _HELD_OUT_TOGETHER]) for first in firsts]
