"""A smooth function of the answers: a weighted sum of a context's likenesses to some training contexts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spssx._arrays import Arrays, Bits, Floats, Ints


def unpacked(answers: Bits, questions: Ints) -> Ints:
    """(samples, questions) of 0 and 1."""
    octets = np.ascontiguousarray(answers, "<u8").view(np.uint8)
    if questions.max(initial=0) >= 8 * octets.shape[1]:
        raise ValueError("a model asks a question that does not exist")
    return octets[:, questions >> 3] >> (questions & 7).astype(np.uint8) & 1


@dataclass(frozen=True, eq=False)
class Kernel:
    """Likeness is (1 + r)⁻², where r adds up the relevance of each question that two contexts differ in."""

    questions: Ints
    relevance: Floats
    centres: Ints  # (centres, questions) of 0 and 1

    @cached_property
    def _distances(self) -> tuple[Floats, Floats]:
        """1 + r is linear in the answers: its slopes, and its value where all are no."""
        weighted = self.centres * self.relevance
        return (self.relevance - 2 * weighted).T, 1 + weighted.sum(axis=1)

    def likeness(self, answers: Bits) -> Floats:
        """(samples, centres)."""
        slopes, start = self._distances
        result = unpacked(answers, self.questions).astype(np.float32) @ slopes
        result += start
        return np.reciprocal(np.square(result, out=result), out=result)


@dataclass(frozen=True, eq=False)
class KernelSum:
    """The engine predicts `mean` + `unit` × the sum, over the centres, of likeness × scale × code."""

    kernel: Kernel
    scale: Floats  # (centres,)
    code: Ints  # (centres, outputs)
    mean: Floats
    unit: Floats

    def arrays(self) -> Arrays:
        return {
            "questions": self.kernel.questions.astype(np.uint32),
            "relevance": self.kernel.relevance,
            "centres": np.packbits(self.kernel.centres, axis=1),
            **{name: getattr(self, name) for name in ("scale", "code", "mean", "unit")},
        }
