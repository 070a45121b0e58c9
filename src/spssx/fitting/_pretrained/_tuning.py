"""Fine-tuning a pretrained network on one speaker, for as long as held-out sentences gain by it.

The first half of the steps runs at a steady rate, without the held-out sentences. It ends when their loss
stops falling. The second half takes in every sentence, while the rate falls to 0.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Generic, TypeVar

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._progress import report_share
from spssx._workers import Workers
from spssx.fitting._networks._adamw import AdamW
from spssx.fitting._networks._trainer import Learner, Source, Trainer

Batch = TypeVar("Batch")

_HOLD_OUT_EVERY, _MOST_HELD_OUT, _FEWEST_UTTERANCES = 8, 24, 4
_CHECKS = 5  # of the held-out loss, if the first half runs to its end
_RISING_STEPS = 4


@dataclass(frozen=True)
class Schedule:
    rate: float
    quickness: float  # of the speaker's vector, against the other weights
    steps_at_a_minute: int  # at most
    growth: float  # the most steps grow as this power of the minutes

    def most_steps(self, minutes: float) -> int:
        return round(self.steps_at_a_minute * max(minutes, 0.25) ** self.growth)


class Tuning(Generic[Batch]):
    def __init__(
        self, learner: Learner[Batch], vector: Floats, schedule: Schedule, utterances: int, workers: Workers
    ) -> None:
        optimiser = AdamW(learner.weights(), 0.0, vector, schedule.quickness)
        self._trainer, self._schedule = Trainer(learner, optimiser, workers), schedule
        self.every = np.arange(utterances)
        spacing = max(_HOLD_OUT_EVERY, ceil(utterances / _MOST_HELD_OUT))
        self.held_out = self.every[_FEWEST_UTTERANCES - 1 :: spacing]
        self.held_in = np.setdiff1d(self.every, self.held_out)

    @property
    def steps(self) -> int:
        return self._trainer.optimiser.steps

    def first_half(
        self,
        source_of: Callable[[Ints], Source[Batch]],
        held_out: Sequence[Batch],
        minutes: float,
        steps: int | None,
    ) -> None:
        """`steps`, if given, is the number of both halves together."""
        most = ceil((self._schedule.most_steps(minutes) if steps is None else steps) / 2)
        source, interval, best = source_of(self.held_in), ceil(most / _CHECKS), np.inf
        while self.steps < most:
            self._trainer.step(source, self._schedule.rate * min((self.steps + 1) / _RISING_STEPS, 1))
            report_share(self.steps / most)
            if steps is None and held_out and self.steps % interval == 0 and self.steps < most:
                if (loss := self.loss_of(held_out)) >= best:
                    break
                best = loss

    def second_half(self, source_of: Callable[[Ints], Source[Batch]]) -> None:
        source, steps = source_of(self.every), self.steps
        for step in range(steps):
            self._trainer.step(source, self._schedule.rate * (1 - step / steps))
            report_share((step + 1) / steps)

    def loss_of(self, batches: Sequence[Batch]) -> float:
        trainer = self._trainer
        return float(
            np.mean(list(trainer.workers.map(lambda each: trainer.learner.loss(each, None)[0], batches)))
        )
