"""Pretraining the refiner, on what the acoustic network makes of each speaker's sentences."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
from scripts.train_base.checkpoints import Schedule, train_until

from spssx._workers import Workers
from spssx.fitting._natural_variance import variance_within
from spssx.fitting._networks._adamw import AdamW
from spssx.fitting._networks._trainer import Trainer
from spssx.fitting._pretrained._acoustic import AcousticNetwork
from spssx.fitting._pretrained._excerpts import AlignedSpeaker
from spssx.fitting._pretrained._refining import DeepRefiner, RowSource
from spssx.fitting._pretrained._streams import stream_models, unasked
from spssx.fitting._refiner._pairs import Pair, Units
from spssx.voice._features import Features
from spssx.voice._model import Request

SCHEDULE = Schedule(steps=4000, rate=3e-3, rising=100, falling_share=0.5)
_BATCH_FRAMES, _DECAY = 1920, 0.1


def speaker_pairs(
    network: AcousticNetwork, number: int, speaker: AlignedSpeaker, fine: Mapping[int, Features]
) -> list[Pair]:
    spectrum = stream_models(network, number, speaker.standard)["spectrum"]
    speech = np.repeat(~speaker.pauses, speaker.durations.sum(axis=1))
    variance = variance_within(speaker.frames, speech, Workers(1))["spectrum"]
    pairs = []
    for utterance, features in fine.items():
        phones = speaker.phones_of(utterance)
        request = Request(unasked(speaker.labels[phones]), speaker.durations[phones], None, variance)
        pairs.append(Pair.of(spectrum, request, features))
    return pairs


def pretrain_refiner(
    pairs: list[list[Pair]], schedule: Schedule, work: Path, workers: Workers, report: Callable[[str], None]
) -> tuple[DeepRefiner, Units]:
    """`pairs` holds a list for each speaker. Also gives the units of a usual speaker."""
    units = [Units.of(own) for own in pairs]
    first = pairs[0][0]
    refiner = DeepRefiner.random(len(pairs), first.spoken.spectrum.shape[1], first.recorded.shape[1])
    trainer = Trainer(refiner, AdamW(refiner.weights(), _DECAY), workers)
    source = RowSource(pairs, units, _BATCH_FRAMES)
    train_until(trainer, source, schedule, schedule.steps, work / "refiner.npz", report)
    usual = {name: np.mean([vars(each)[name] for each in units], axis=0) for name in vars(units[0])}
    return refiner, Units(**usual)
