"""python -m bench.scale [HOURS ...]: the time, the memory and the bars of training on a long corpus.

The corpus is slt's sentences, joined in random pairs and played up to 6% faster or slower. One process
analyses and aligns it from its text, and each model resumes from there in a process of its own. A model's
CPU time is that of its fitting. Its peak and its longest wait for a bar to move are of its whole process.
"""

import argparse
import json
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
import soxr

from bench.speed._timing import CORPUS, LONGEST_STILLNESS, Stillness, peak_megabytes
from spssx._progress import reporting_progress
from spssx._workers import Workers
from spssx.alignment._stages import Stages
from spssx.audio._reading import read_audio
from spssx.corpus._cache import Cache
from spssx.corpus._read import read_corpus
from spssx.fitting._registry import recipe_names
from spssx.training._config import Config, resolve_config
from spssx.training._fit import fit_voice
from spssx.training._prepare import Source, prepare

MOST_GIGABYTES = 4
MOST_SLOWING = 1.1  # of the CPU time an hour, from the smallest size to the largest: the noise of a timing


class Cost(NamedTuple):
    cpu: float
    gigabytes: float
    longest_wait: float
    waited_after: str


def write_corpus(folder: Path, hours: float, rate: int) -> None:
    (folder / "wav").mkdir(parents=True, exist_ok=True)
    sentences = read_corpus(CORPUS, CORPUS / "train.list", from_text=True).utterances
    rng, lines, wanted = np.random.default_rng(0), [], hours * 3600 * rate
    while wanted > 0:
        first, second = (sentences[index] for index in rng.integers(len(sentences), size=2))
        (start, source_rate), (end, _) = read_audio(first.audio), read_audio(second.audio)
        samples = soxr.resample(np.r_[start, end], source_rate * rng.uniform(0.94, 1.06), rate)
        samples += 1e-4 * rng.standard_normal(len(samples))  # fills the band that resampling leaves empty
        soundfile.write(folder / "wav" / f"{len(lines)}.wav", 0.8 * samples, rate)
        lines.append(f"{len(lines)}\t{first.text.rstrip('.')}, {second.text}\n")
        wanted -= len(samples)
    (folder / "prompts.tsv").write_text("".join(lines))


def measure(folder: Path, config: Config | None, jobs: int) -> Cost:
    """Of analysing and aligning; or, given a configuration, of the fitting that follows."""
    source, start = Source(folder / "corpus", language="en-us"), time.process_time()
    with (
        reporting_progress(bars := Stillness()),
        prepare(source, config or resolve_config(), folder / "work", Workers(jobs)) as prepared,
    ):
        if config is not None:
            scratch, start = prepared.stages.cache.scratch, time.process_time()
            afresh = replace(prepared, stages=Stages(Cache(scratch / "stages", scratch)))
            fit_voice(afresh, config).save(scratch / "voice.spssx")
    return Cost(time.process_time() - start, peak_megabytes() / 1000, *bars.longest())


def apart(folder: Path, config: Config | None, jobs: int) -> Cost:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(measure, folder, config, jobs).result()


def alignment_cost(folder: Path, jobs: int) -> Cost:
    """Kept beside the alignment, since a second run would find that done."""
    if not (path := folder / "alignment.json").exists():
        path.write_text(json.dumps(apart(folder, None, jobs)))
    return Cost(*json.loads(path.read_text()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hours", nargs="*", type=float, default=[10])
    parser.add_argument("--model", nargs="*", default=recipe_names())
    parser.add_argument("--config", type=Path, help="overrides the recipes, as for training")
    parser.add_argument("--rate", type=int, default=48000, help="of the recordings; the highest costs most")
    parser.add_argument("--jobs", type=int, default=8)
    parser.add_argument("--work", type=Path, help="a folder that keeps the corpus and its alignment")
    arguments = parser.parse_args()
    print("| Work | Hours | CPU s | Peak GB | Longest wait, s | After |", "|---" * 6 + "|", sep="\n")
    within = True
    with tempfile.TemporaryDirectory() as spare:
        for model in [None, *arguments.model]:
            rates = []
            for hours in sorted(arguments.hours):
                folder = (arguments.work or Path(spare)) / f"{hours:g}-hours-at-{arguments.rate}"
                if not (folder / "corpus" / "prompts.tsv").exists():
                    write_corpus(folder / "corpus", hours, arguments.rate)
                if model is None:
                    cost = alignment_cost(folder, arguments.jobs)
                else:
                    cost = apart(folder, resolve_config(model, arguments.config), arguments.jobs)
                cells = (
                    f"{cost.cpu:.0f} | {cost.gigabytes:.2f} | {cost.longest_wait:.1f} | {cost.waited_after}"
                )
                print(f"| {model or 'Analysis and alignment'} | {hours:g} | {cells} |", flush=True)
                rates.append(cost.cpu / hours)
                within &= cost.gigabytes < MOST_GIGABYTES and cost.longest_wait <= LONGEST_STILLNESS
            within &= rates[-1] <= MOST_SLOWING * rates[0]
    return 0 if within else 1


if __name__ == "__main__":
    sys.exit(main())
