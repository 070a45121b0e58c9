"""The time and the quality of `default` and `draft` against minutes of speech, and the budgets for time.

    python -m bench.growth --work DIR [--slt DIR] [--sizes N ...] [--plot docs/learning-curves.svg]

Each voice trains from text in a new process, with nothing cached. A yardstick is the CPU time of plain
pyworld analysis of all the training recordings, and is measured beside each. The work folder keeps results.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median, median_low
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure

from bench.claims._scores import errors
from bench.claims._studio import Studio, parse_studio
from bench.claims._systems import System
from bench.claims._tables import draws, markdown
from bench.speed._timing import LONGEST_STILLNESS
from bench.speed.training import yardstick

# Yardsticks, by recipe and sentences. Twenty sentences last a minute.
BUDGETS = {
    ("draft", 100): 0.1,
    ("default", 20): 0.2,
    ("default", 100): 0.6,
    ("default", 300): 1.2,
    ("default", 1000): 2.5,
}
MOST_MEGABYTES = 6  # of a default voice's file
LEAST_SPEED_UP = 1.7
PAIRS = 3  # of runs with one job and with two, back to back, since a machine's speed drifts
SHORT_CPU, SHORT_RUNS = 15, 5  # a run of fewer seconds is repeated for that reason, and the median counts

TRAINER = """
import sys, spssx
from bench.speed._timing import Stillness
from spssx._progress import reporting_progress
corpus, language, model, jobs, output, *names = sys.argv[1:]
with reporting_progress(bars := Stillness()):
    voice = spssx.train(corpus, ids=names, language=language, from_text=True, model=model, jobs=int(jobs))
voice.save(output)
print(bars.longest()[0])
"""


class Cost(NamedTuple):
    yardsticks: float
    cpu: float
    wall: float
    stillness: float  # the most seconds for which no bar moved
    megabytes: float  # of memory


class Point(NamedTuple):
    minutes: float
    cost: Cost
    decibels: float
    cents: float
    file_megabytes: float


def cost_of(studio: Studio, system: System, jobs: int, run: int = 0) -> Cost:
    corpus, kept = system.corpus, studio.work / f"{system.title}.{jobs}-jobs.{run}.json"
    if not kept.exists():
        given = corpus.path, corpus.language, system.name, str(jobs), studio.work / f"{system.title}.spssx"
        command, start = (
            [sys.executable, "-c", TRAINER, *given, *corpus.train[: system.size]],
            time.monotonic(),
        )
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            stillness, usage = float(process.stdout.read()), os.wait4(process.pid, 0)[2]
        cpu, wall = usage.ru_utime + usage.ru_stime, time.monotonic() - start
        unit = yardstick([next((corpus.path / "wav").glob(f"{name}.*")) for name in corpus.train])
        kept.write_text(json.dumps([cpu / unit, cpu, wall, stillness, usage.ru_maxrss / 1000]))
    return Cost(*json.loads(kept.read_text()))


def point_of(studio: Studio, system: System) -> Point:
    cost, found = cost_of(studio, system, 2), errors(studio.speech(system, "flat"))
    if cost.cpu < SHORT_CPU:
        cost = median_low(cost_of(studio, system, 2, run) for run in range(SHORT_RUNS))
    minutes = studio.voice(system).info()["minutes"]
    megabytes = (studio.work / f"{system.title}.spssx").stat().st_size / 1e6
    return Point(minutes, cost, draws(found, "mcd_db")[0], draws(found, "f0_cents")[0], megabytes)


def speed_ups(studio: Studio) -> list[float]:
    system = System(studio.first, 100)
    return [
        cost_of(studio, system, 1, run).wall / cost_of(studio, system, 2, run).wall
        for run in range(1, PAIRS + 1)
    ]


def misses(points: dict[tuple[str, int], Point], speed_up: float) -> list[str]:
    missed = ["the speed-up"] * (speed_up < LEAST_SPEED_UP)
    for (name, size), point in points.items():
        failures = {
            "time": point.cost.yardsticks > BUDGETS.get((name, size), float("inf")),
            "bars": point.cost.stillness > LONGEST_STILLNESS,
            "file": name == "default" and point.file_megabytes > MOST_MEGABYTES,
        }
        missed += [f"the {what} of {name} at {size}" for what, failed in failures.items() if failed]
    return missed


def plot(points: dict[tuple[str, int], Point], path: Path) -> None:
    figure = Figure(figsize=(9, 2.8), layout="constrained")
    panels = {
        "CPU seconds to train": lambda point: point.cost.cpu,
        "Distortion, dB": lambda point: point.decibels,
        "Pitch error, cents": lambda point: point.cents,
    }
    for place, (title, value) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(1, 3, place, xscale="log", xlabel="Minutes of speech", ylabel=title)
        for name, marker in ("default", "s"), ("draft", "o"):
            own = [point for (its_name, _), point in points.items() if its_name == name]
            axes.plot([each.minutes for each in own], list(map(value, own)), marker=marker, ms=4, label=name)
        axes.set_xticks(ticks := [1, 2, 5, 10, 20, 50], map(str, ticks))
        axes.minorticks_off()
        axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "spssx"}):
        figure.savefig(path, metadata={"Date": None})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sizes", nargs="+", type=int, default=[20, 40, 100, 300, 1000], metavar="N")
    parser.add_argument("--plot", type=Path)
    studio, arguments = parse_studio(parser)
    studio.work.mkdir(parents=True, exist_ok=True)
    points = {
        (name, size): point_of(studio, System(studio.first, size, name))
        for size in studio.sizes(studio.first, *arguments.sizes)
        for name in ("default", "draft")
    }
    header = "Model", "Sentences", "Minutes", "Yardsticks", "CPU s", "Wall s", "Still s", "MB", "dB", "Cents"
    header += ("File MB",)
    rows = (
        [name, str(size), *(f"{value:.4g}" for value in (point.minutes, *point.cost, *point[2:]))]
        for (name, size), point in points.items()
    )
    ratios = speed_ups(studio)
    listed = ", ".join(f"{ratio:.2f}" for ratio in ratios)
    print(markdown(header, rows), f"At 100 sentences, two jobs are {listed} times as fast.", sep="\n")
    if arguments.plot:
        plot(points, arguments.plot)
    if missed := misses(points, median(ratios)):
        print("Missed:", "; ".join(missed))
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
