"""python -m bench.scale [HOURS ...]: the time and memory of training, analysis aside, as the corpus grows.

The corpus is repeated with its features and contexts perturbed. Each size runs in a process of its own.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import count
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from bench.speed._timing import CORPUS, peak_megabytes
from spssx._arrays import Floats, offsets_of
from spssx._workers import Workers
from spssx.alignment._alignment import align_corpus, labels_of
from spssx.alignment._mismatches import match
from spssx.alignment._stages import Stages
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._cache import Cache
from spssx.corpus._extract import extract_features
from spssx.corpus._questions._question_file import read_questions
from spssx.corpus._read import read_corpus
from spssx.training._config import resolve_config
from spssx.training._fit import fit_voice
from spssx.training._prepare import Prepared
from spssx.voice._label import Label

MOST_GIGABYTES = 4
MOST_SLOWING = 1.1  # of the CPU time an hour, from the smallest size to the largest: the noise of a timing


def perturbed(source: AnalysedCorpus, rng: np.random.Generator) -> Iterator[tuple[int, Floats, Label]]:
    """Endless copies of the utterances: other timbre and pitch, and half the phones in another phrase."""
    labels, size = labels_of(source), source.spec.spectrum_size
    spread = source.frames.read(slice(0, 20)).stream("spectrum").std(axis=0)
    phrases = [context[context.index("/G:") :] for label in labels for context in label.contexts]
    for number in count():
        index = number % len(labels)
        values, label = source.frames.read(slice(index, index + 1)).values, labels[index]
        noise = 0.1 * rng.standard_normal(size) + 0.03 * rng.standard_normal((len(values), size))
        values[:, :size] += spread * noise
        values[:, size] += 0.03 * rng.standard_normal()
        others = rng.integers(2 * len(phrases), size=len(label))
        contexts = tuple(
            context[: context.index("/G:")] + phrases[other] if other < len(phrases) else context
            for context, other in zip(label.contexts, others, strict=True)
        )
        yield index, values, replace(label, contexts=contexts)


def enlarged(source: AnalysedCorpus, hours: float, path: Path) -> AnalysedCorpus:
    utterances, surveys, lengths = [], [], []
    wanted = hours * 3600 / source.spec.frame_seconds
    with path.open("wb") as file:
        for index, values, label in perturbed(source, np.random.default_rng(0)):
            file.write(values.data)
            utterances.append(replace(source.corpus.utterances[index], name=str(len(lengths)), label=label))
            surveys.append(source.surveys[index])
            lengths.append(len(values))
            if (wanted := wanted - len(values)) <= 0:
                break
    frames = replace(source.frames, path=path, starts=offsets_of(lengths)[:-1], lengths=np.array(lengths))
    corpus = replace(source.corpus, utterances=tuple(utterances))
    return AnalysedCorpus(corpus, source.spec, frames, tuple(surveys), tuple(u.name for u in utterances))


def measure(hours: float, model: str, work: Path, jobs: int) -> tuple[int, float, float, float]:
    """Utterances trained on, CPU seconds, wall seconds and peak gigabytes."""
    config, workers = resolve_config(model), Workers(jobs)
    corpus = read_corpus(CORPUS, CORPUS / "train.list")
    with (
        threadpool_limits(1),
        tempfile.TemporaryDirectory() as name,
        extract_features(corpus, config.analysis, work, workers) as source,
    ):
        analysed = enlarged(source, hours, Path(name) / "frames")
        stages = Stages(Cache(Path(name) / "stages", Path(name)))
        cpu, wall = time.process_time(), time.perf_counter()
        analysed, _ = match(analysed, None, config.alignment, stages, workers)
        questions = read_questions(CORPUS / "questions.hed")
        analysed, data, stages = align_corpus(analysed, questions, config.alignment, stages, workers)
        fit_voice(Prepared(analysed, data, None, stages), config)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    return len(analysed.frames), cpu, wall, peak_megabytes() / 1000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hours", nargs="*", type=float, default=[1, 2, 10])
    parser.add_argument("--model", default="hsmm")
    parser.add_argument("--work", type=Path, help="a work folder that keeps the corpus's features")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    print("| Hours | Utterances | CPU s | CPU s an hour | Wall s | Peak GB |\n|---|---|---|---|---|---|")
    rates, peaks = [], []
    with tempfile.TemporaryDirectory() as spare:
        options = arguments.model, arguments.work or Path(spare), arguments.jobs
        for hours in sorted(arguments.hours):
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                utterances, cpu, wall, peak = process.submit(measure, hours, *options).result()
            cells = f"{hours:g} | {utterances:,} | {cpu:.0f} | {cpu / hours:.1f} | {wall:.0f} | {peak:.2f}"
            print(f"| {cells} |", flush=True)
            rates.append(cpu / hours)
            peaks.append(peak)
    return 0 if max(peaks) < MOST_GIGABYTES and rates[-1] <= MOST_SLOWING * rates[0] else 1


if __name__ == "__main__":
    sys.exit(main())
