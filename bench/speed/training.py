"""Training `hsmm` with features cached, against the yardstick (HTS takes 24.5); two jobs against one.

It takes a few minutes. SPSSX_WORK names a work folder whose features it may use; SPSSX_SENTENCES shortens it.
"""

import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import soundfile
from tests.world_peer import pyworld

import spssx
from bench.speed._timing import CORPUS, Row, corpus_names, peak_megabytes
from spssx._workers import Workers
from spssx.audio._spec import AnalysisOptions
from spssx.corpus._extract import extract_features
from spssx.corpus._read import read_corpus

REPEATS = 3
EVERY = 25  # one recording in this many stands for all in the yardstick


def yardstick(recordings: list[Path]) -> float:
    """The CPU time of plain pyworld analysis of all the recordings, scaled up from a slice."""
    sounds = [soundfile.read(path) for path in recordings[::EVERY]]
    world, start = pyworld(), time.process_time()
    for samples, rate in sounds:
        pitch, times = world.dio(samples, rate)
        pitch = world.stonemask(samples, pitch, times, rate)
        world.cheaptrick(samples, pitch, times, rate)
        world.d4c(samples, pitch, times, rate)
    seconds, whole = time.process_time() - start, sum(soundfile.info(path).frames for path in recordings)
    return seconds * whole / sum(len(samples) for samples, _ in sounds)


def train(names: list[str], features: Path, jobs: int) -> tuple[float, float, float, bytes]:
    """CPU seconds, wall seconds, peak megabytes and the voice file. No stage of training is cached."""
    with tempfile.TemporaryDirectory() as work:
        (Path(work) / "features").symlink_to(features)
        cpu, wall = time.process_time(), time.perf_counter()
        spssx.train(CORPUS, ids=names, model="hsmm", work=work, jobs=jobs).save(path := Path(work) / "voice")
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
        return cpu, wall, peak_megabytes(), path.read_bytes()


def measure() -> list[Row]:
    names = corpus_names("train.list")[: int(os.environ.get("SPSSX_SENTENCES", 1000))]
    corpus, results = read_corpus(CORPUS, names), []
    with tempfile.TemporaryDirectory() as spare:
        work = Path(os.environ.get("SPSSX_WORK", spare)).absolute()
        with extract_features(corpus, AnalysisOptions(), work, Workers()):
            pass
        for jobs in (1, 2) * REPEATS:
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                results.append(process.submit(train, names, work / "features", jobs).result())
    (cpu, wall, peak, voice), (_, wall_of_two, _, voice_of_two) = (
        min(results[first::2], key=lambda result: result[1]) for first in (0, 1)
    )
    assert voice == voice_of_two, "the voice depends on the number of jobs"
    unit, title = (
        yardstick([each.audio for each in corpus.utterances]),
        f"Training `hsmm` on {len(names):,} sentences",
    )
    return [
        Row(f"{title}, CPU time", cpu, "the yardstick", unit, target=4),
        Row(f"{title}, peak memory", peak, target=2000, unit="MB"),
        Row(f"{title} with two jobs", wall_of_two, "one job", wall, target=1.7),
    ]
