"""Phones in context, as the models see them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spssx._arrays import Bits, Bools, Floats, Ints
from spssx._progress import track
from spssx.voice._factor import Factor
from spssx.voice._label import is_pause, phone_of


@dataclass(frozen=True, eq=False)
class Contexts:
    """Made by `QuestionSet.ask`."""

    labels: tuple[str, ...]
    answers: Bits  # (phones, words): question q is bit q % 64 of word q // 64
    question_count: int
    factors: tuple[Factor, ...]

    @cached_property
    def pauses(self) -> Bools:
        return np.array([is_pause(phone_of(label)) for label in self.labels], bool)

    @cached_property
    def numbers(self) -> Floats:
        """(phones, factors) of float32; NaN where a label does not define a factor."""
        numbers = np.empty((len(self), len(self.factors)), np.float32)
        factors = track(self.factors, "Reading the factors", len(self.factors), announced=False)
        for column, factor in enumerate(factors):
            numbers[:, column] = factor.read(self.labels)
        return numbers

    def dense(self) -> Bools:
        """The answers as (phones, questions)."""
        octets = np.ascontiguousarray(self.answers, "<u8").view(np.uint8)
        return np.unpackbits(octets, axis=1, count=self.question_count, bitorder="little").view(bool)

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, rows: slice | Ints | Bools) -> Contexts:
        if isinstance(rows, slice):
            labels = self.labels[rows]
        else:
            labels = tuple(map(self.labels.__getitem__, np.arange(len(self))[rows].tolist()))
        part = Contexts(labels, np.ascontiguousarray(self.answers[rows]), self.question_count, self.factors)
        for name in vars(self).keys() & {"pauses", "numbers"}:
            vars(part)[name] = vars(self)[name][rows]
        return part
