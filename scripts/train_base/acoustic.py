"""Pretraining the acoustic network, which realigns its own corpora as it learns."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from scripts.train_base.checkpoints import Schedule, train_until

from spssx._core.network import count_inputs
from spssx._output import atomic_file
from spssx._workers import Workers
from spssx.fitting._networks._adamw import AdamW
from spssx.fitting._networks._trainer import Trainer
from spssx.fitting._pretrained._acoustic import AcousticNetwork
from spssx.fitting._pretrained._excerpts import AlignedSpeaker, ExcerptSource
from spssx.fitting._pretrained._streams import realigned, stream_models
from spssx.generation._windows import append_deltas

SCHEDULE = Schedule(steps=8000, rate=2e-3)
REALIGNMENTS = (800, 3000)  # after so many steps
_BATCH_PHONES, _DECAY = 320, 0.1
_FEWEST_USES = 40  # of an input; a rarer one would be learnt by heart
_SURVEYED_PHONES = 20_000


def pretrain_acoustic(
    speakers: list[AlignedSpeaker],
    schedule: Schedule,
    work: Path,
    workers: Workers,
    report: Callable[[str], None],
) -> tuple[AcousticNetwork, list[AlignedSpeaker]]:
    """Also gives the speakers as they were last aligned."""
    network = new_network(speakers)
    trainer = Trainer(network, AdamW(network.weights(), _DECAY), workers)
    for end in (each for each in REALIGNMENTS if each < schedule.steps):
        train_until(trainer, _source(speakers, _BATCH_PHONES), schedule, end, work / "acoustic.npz", report)
        speakers = _realigned(speakers, network, work / f"alignment-{end}.npz", workers)
    train_until(
        trainer, _source(speakers, _BATCH_PHONES), schedule, schedule.steps, work / "acoustic.npz", report
    )
    return network, speakers


def new_network(speakers: list[AlignedSpeaker]) -> AcousticNetwork:
    counts = count_inputs(tuple(label for speaker in speakers for label in speaker.labels))
    names = [name for name, count in counts.items() if count >= _FEWEST_USES]
    size = speakers[0].frames.spectrum_size
    spread = np.mean([speaker.standard.spread[:size] for speaker in speakers], axis=0)
    sample = _source(speakers, _SURVEYED_PHONES).draw(np.random.default_rng(0))
    return AcousticNetwork.random(names, len(speakers), spread, append_deltas(sample.frames).std(axis=0))


def _source(speakers: list[AlignedSpeaker], phones: int) -> ExcerptSource:
    return ExcerptSource(speakers, [np.arange(len(speaker.frames)) for speaker in speakers], phones)


def _realigned(
    speakers: list[AlignedSpeaker], network: AcousticNetwork, path: Path, workers: Workers
) -> list[AlignedSpeaker]:
    def durations_of(number: int) -> np.ndarray:
        speaker = speakers[number]
        return realigned(speaker, stream_models(network, number, speaker.standard), Workers(1)).durations

    if not path.exists():
        durations = list(workers.map(durations_of, range(len(speakers))))
        with atomic_file(path) as file:
            np.savez(file, *durations)
    with np.load(path) as kept:
        return [speaker.with_durations(kept[f"arr_{number}"]) for number, speaker in enumerate(speakers)]
