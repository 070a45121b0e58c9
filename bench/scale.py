"""python -m bench.scale [HOURS ...]: the time and memory of training, analysis aside, as the corpus grows.

The corpus is repeated with its features and contexts perturbed. One process aligns each size, and each model
resumes from that alignment in a process of its own. A model's time and peak include the alignment's.
The longest wait is the most CPU time between two moves of a bar, once the corpus is aligned.
"""

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import count
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from bench.speed._timing import CORPUS, peak_megabytes
from spssx._arrays import Floats, offsets_of
from spssx._progress import reporting_progress
from spssx._workers import Workers
from spssx.alignment._alignment import align_corpus, labels_of
from spssx.alignment._mismatches import match
from spssx.alignment._stages import Stages
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._cache import Cache
from spssx.corpus._extract import extract_features
from spssx.corpus._questions._question_file import read_questions
from spssx.corpus._read import read_corpus
from spssx.training._config import Config, resolve_config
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


class Cost(NamedTuple):
    utterances: int
    cpu: float
    gigabytes: float
    longest_wait: float = 0


def measure(hours: float, config: Config | None, work: Path, jobs: int) -> Cost:
    """Of aligning; or, given a configuration, of the fitting that follows."""
    shared, workers = resolve_config("hsmm"), Workers(jobs)
    corpus = read_corpus(CORPUS, CORPUS / "train.list")
    with (
        threadpool_limits(1),
        tempfile.TemporaryDirectory(dir=work) as name,
        extract_features(corpus, shared.analysis, work, workers) as source,
    ):
        analysed, options = enlarged(source, hours, Path(name) / "frames"), (config or shared).alignment
        stages = Stages(Cache(work / "scale", Path(name)))
        moves = [time.process_time()]
        analysed, _ = match(analysed, None, options, stages, workers)
        questions = read_questions(CORPUS / "questions.hed")
        analysed, data, _ = align_corpus(analysed, questions, options, stages, workers)
        if config is None:
            return Cost(len(analysed.frames), time.process_time() - moves[0], peak_megabytes() / 1000)
        moves = [time.process_time()]
        with reporting_progress(lambda *_: moves.append(time.process_time())):
            fit_voice(Prepared(analysed, data, None, Stages(Cache(Path(name) / "fits", Path(name)))), config)
        moves.append(time.process_time())
    return Cost(len(analysed.frames), moves[-1] - moves[0], peak_megabytes() / 1000, np.diff(moves).max())


def apart(hours: float, config: Config | None, work: Path, jobs: int) -> Cost:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(measure, hours, config, work, jobs).result()


def alignment_cost(hours: float, work: Path, jobs: int) -> Cost:
    """Kept beside the alignment, since a second run would find that done."""
    if not (path := work / "scale" / f"{hours:g}.json").exists():
        path.write_text(json.dumps(apart(hours, None, work, jobs)))
    return Cost(*json.loads(path.read_text()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hours", nargs="*", type=float, default=[1, 2, 10])
    parser.add_argument("--model", nargs="+", default=["hsmm"])
    parser.add_argument("--config", type=Path, help="overrides the recipes, as for training")
    parser.add_argument("--work", type=Path, help="a work folder that keeps features and alignments")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    print("| Model | Hours | Utterances | CPU s | CPU s an hour | Peak GB | Longest wait, s |")
    print("|---" * 7 + "|")
    within = True
    with tempfile.TemporaryDirectory() as spare:
        (work := arguments.work or Path(spare)).mkdir(parents=True, exist_ok=True)
        for model in arguments.model:
            config, rates = resolve_config(model, arguments.config), []
            for hours in sorted(arguments.hours):
                aligning = alignment_cost(hours, work, arguments.jobs)
                fitting = apart(hours, config, work, arguments.jobs)
                cpu, peak = aligning.cpu + fitting.cpu, max(aligning.gigabytes, fitting.gigabytes)
                cells = f"{cpu:.0f} | {cpu / hours:.1f} | {peak:.2f} | {fitting.longest_wait:.1f}"
                print(f"| `{model}` | {hours:g} | {fitting.utterances:,} | {cells} |", flush=True)
                rates.append(cpu / hours)
                within &= peak < MOST_GIGABYTES
            within &= rates[-1] <= MOST_SLOWING * rates[0]
    return 0 if within else 1


if __name__ == "__main__":
    sys.exit(main())
