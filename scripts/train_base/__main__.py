"""Rebuilds the base model from public corpora. Run again after a kill, it goes on where it stopped.

    python -m scripts.train_base SOURCES --work DIR [--jobs N] [-o FILE]

SOURCES holds a copy of each corpus that scripts/train_base/corpora.py lists; any that is missing is named,
with where to get it. Every committed copy of the weights stays in git's history, so replace them rarely.
"""

import argparse
import sys
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scripts.train_base import acoustic, refiner
from scripts.train_base.checkpoints import Schedule
from scripts.train_base.corpora import CORPORA, TUNING_SPEAKERS, PublicCorpus, Speaker, notice_of
from scripts.train_base.preparation import prepare_speaker
from scripts.train_base.speakers import read_fine_features, read_speaker
from threadpoolctl import threadpool_limits

from spssx import __version__
from spssx._output import atomic_file
from spssx._workers import Workers
from spssx.fitting._pretrained._base import PATH, Base
from spssx.fitting._pretrained._excerpts import AlignedSpeaker
from spssx.fitting._refiner._pairs import Pair
from spssx.voice._spec import FeatureSpec

MOST_BYTES = 6_000_000
SPEC = FeatureSpec()

report = partial(print, flush=True)


def trained_base(sources: Path, work: Path, schedules: dict[str, Schedule], workers: Workers) -> Base:
    listed = [
        (corpus, speaker)
        for corpus in CORPORA
        for speaker in corpus.read(sources / corpus.folder)
        if speaker.name not in TUNING_SPEAKERS
    ]
    paths = [work / "speakers" / f"{speaker.name}.npz" for _, speaker in listed]
    paths[0].parent.mkdir(parents=True, exist_ok=True)
    for (_, speaker), path in zip(listed, paths, strict=True):
        if not path.exists():
            report(f"Analysing and aligning {speaker.name}")
            prepare_speaker(speaker, path, workers)

    speakers = [read_speaker(path, SPEC) for path in paths]
    network, speakers = acoustic.pretrain_acoustic(speakers, schedules["acoustic"], work, workers, report)

    def pairs_of(number: int) -> list[Pair]:
        fine = read_fine_features(paths[number], speakers[number])
        return refiner.speaker_pairs(network, number, speakers[number], fine)

    pairs = list(workers.map(pairs_of, range(len(speakers))))
    deep, units = refiner.pretrain_refiner(pairs, schedules["refiner"], work, workers, report)
    record = {
        "spssx": __version__,
        "schedules": {name: asdict(schedule) for name, schedule in schedules.items()},
        "speakers": [
            _described(corpus, speaker, aligned, path)
            for (corpus, speaker), aligned, path in zip(listed, speakers, paths, strict=True)
        ],
    }
    return Base(SPEC, network, deep, units, notice_of(sources), record)


def _described(corpus: PublicCorpus, speaker: Speaker, aligned: AlignedSpeaker, path: Path) -> dict[str, Any]:
    with np.load(path) as kept:
        digest = str(kept["digest"])
    return {
        "name": speaker.name,
        "language": speaker.language,
        "copy": corpus.copy,
        "digest": digest,
        "sentences": len(aligned.frames),
        "minutes": round(float(aligned.frames.lengths.sum()) * SPEC.frame_seconds / 60, 2),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sources", type=Path)
    parser.add_argument("--work", type=Path, required=True, help="keeps the features and the checkpoints")
    parser.add_argument("-o", "--output", type=Path, default=PATH)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--steps", type=int, default=acoustic.SCHEDULE.steps, help="of the acoustic network")
    parser.add_argument("--refiner-steps", type=int, default=refiner.SCHEDULE.steps)
    arguments = parser.parse_args()
    if missing := [each for each in CORPORA if not (arguments.sources / each.folder).is_dir()]:
        lines = (
            f"{arguments.sources / each.folder} is missing; get it from {each.copy}." for each in missing
        )
        sys.exit("\n".join(lines))

    schedules = {
        "acoustic": replace(acoustic.SCHEDULE, steps=arguments.steps),
        "refiner": replace(refiner.SCHEDULE, steps=arguments.refiner_steps),
    }
    with threadpool_limits(1):
        base = trained_base(arguments.sources, arguments.work, schedules, Workers(arguments.jobs))
    content = base.file_bytes()
    if len(content) > MOST_BYTES:
        sys.exit(f"The base takes {len(content):,} bytes, over {MOST_BYTES:,}; make its networks smaller.")
    with atomic_file(arguments.output) as file:
        file.write(content)
    hours = sum(each["minutes"] for each in base.record["speakers"]) / 60
    report(f"Wrote {arguments.output}: {len(content):,} bytes, from {hours:.1f} hours.")


if __name__ == "__main__":
    main()
