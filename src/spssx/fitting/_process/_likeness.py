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
    """The prediction is `mean` + `unit` × the sum, over the centres, of likeness × scale × code."""

    kernel: Kernel
    scale: Floats  # (centres,)
    code: Ints  # (centres, outputs)
    mean: Floats
    unit: Floats

    @cached_property
    def _weights(self) -> Floats:
        return self.scale[:, None] * self.code

    def predict(self, answers: Bits) -> Floats:
        return self.mean + self.unit * (self.kernel.likeness(answers) @ self._weights)

    def arrays(self) -> Arrays:
        return {
            "questions": self.kernel.questions.astype(np.uint32),
            "relevance": self.kernel.relevance,
            "centres": np.packbits(self.kernel.centres, axis=1),
            **{name: getattr(self, name) for name in ("scale", "code", "mean", "unit")},
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "KernelSum":
        names = "questions", "relevance", "centres", "scale", "mean", "unit"
        questions, relevance, packed, scale, mean, unit = found = [arrays[name] for name in names]
        (centres, outputs), asked = arrays["code"].shape, questions.size
        shapes = [(asked,), (asked,), (centres, (asked + 7) // 8), (centres,), (outputs,), (outputs,)]
        if [each.shape for each in found] != shapes or (questions.dtype, packed.dtype) != (
            np.uint32,
            np.uint8,
        ):
            raise ValueError("a kernel's arrays do not fit together")
        if not (relevance >= 0).all():
            raise ValueError("a kernel has an impossible relevance")
        kernel = Kernel(questions, relevance, np.unpackbits(packed, axis=1, count=asked))
        return cls(kernel, scale, arrays["code"], mean, unit)
