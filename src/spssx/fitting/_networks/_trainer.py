"""Gradient descent on a network of many speakers. Pretraining and fine-tuning are two schedules of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from spssx._arrays import Floats
from spssx._interrupt import raise_if_stopped
from spssx._workers import Workers
from spssx.fitting._networks._adamw import AdamW
from spssx.fitting._networks._layers import Gradients

Batch = TypeVar("Batch")
Batch_contra = TypeVar("Batch_contra", contravariant=True)
Batch_co = TypeVar("Batch_co", covariant=True)

_BATCHES_A_STEP = 2  # each on a thread, if there are two; a fixed number keeps the result the same
_LONGEST_GRADIENT, _NORM_SHARE = 2.0, 0.05  # times the running mean of its norm; a step's share of that mean


class Learner(Protocol[Batch_contra]):
    def weights(self) -> Iterator[Floats]: ...

    def loss(self, batch: Batch_contra, rng: np.random.Generator | None) -> tuple[float, Gradients]:
        """With `rng` it draws dropout, and gives the gradients. Without, it only measures."""


class Source(Protocol[Batch_co]):
    def draw(self, rng: np.random.Generator) -> Batch_co: ...


@dataclass(eq=False)
class Trainer(Generic[Batch]):
    """A step's batches and dropout follow from its number, so a run that resumes is the same run."""

    learner: Learner[Batch]
    optimiser: AdamW
    workers: Workers
    usual_norm: float = np.inf

    def step(self, source: Source[Batch], rate: float) -> float:
        raise_if_stopped()

        def learn(index: int) -> tuple[float, Gradients]:
            rng = np.random.default_rng([self.optimiser.steps, index])
            return self.learner.loss(source.draw(rng), rng)

        (loss, total), *others = self.workers.map(learn, range(_BATCHES_A_STEP))
        for other_loss, gradients in others:
            loss += other_loss
            for weights in self.optimiser.weights:
                if (gradient := gradients.of(weights)) is not None:
                    total.add(weights, gradient)
        self._clip(total)
        self.optimiser.step(total, rate)
        return loss / _BATCHES_A_STEP

    def _clip(self, total: Gradients) -> None:
        """One badly aligned utterance must not undo many steps."""
        gradients = [each for each in map(total.of, self.optimiser.weights) if each is not None]
        norm = float(np.sqrt(sum(np.vdot(each, each) for each in gradients)))
        if norm > (longest := _LONGEST_GRADIENT * self.usual_norm):
            for each in gradients:
                each *= longest / norm
            norm = longest
        first = np.isinf(self.usual_norm)
        self.usual_norm = norm if first else self.usual_norm + _NORM_SHARE * (norm - self.usual_norm)
