"""The long schedule of a trainer, which goes on from its last checkpoint after a kill."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from spssx._output import atomic_file
from spssx.fitting._networks._trainer import Source, Trainer

_STEPS_A_CHECKPOINT = 200


@dataclass(frozen=True)
class Schedule:
    """The rate rises, holds, and falls to 0."""

    steps: int
    rate: float
    rising: int = 200
    falling_share: float = 0.3

    def rate_at(self, step: int) -> float:
        left = (self.steps - step) / (self.falling_share * self.steps)
        return self.rate * min((step + 1) / self.rising, 1, left)


def train_until(
    trainer: Trainer[Any],
    source: Source[Any],
    schedule: Schedule,
    end: int,
    path: Path,
    report: Callable[[str], None],
) -> None:
    optimiser = trainer.optimiser
    arrays = [*optimiser.weights, *optimiser.momenta, *optimiser.squares]
    if path.exists():
        with np.load(path) as kept:
            optimiser.steps, trainer.usual_norm = int(kept["steps"]), float(kept["usual_norm"])
            for index, array in enumerate(arrays):
                array[...] = kept[f"arr_{index}"]
    while optimiser.steps < end:
        steps = range(optimiser.steps, min(optimiser.steps + _STEPS_A_CHECKPOINT, end))
        losses = [trainer.step(source, schedule.rate_at(step)) for step in steps]
        with atomic_file(path) as file:
            np.savez(file, *arrays, steps=optimiser.steps, usual_norm=trainer.usual_norm)
        report(f"{path.stem}: step {optimiser.steps} of {schedule.steps}, loss {np.mean(losses):.4f}")
