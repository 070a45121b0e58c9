"""Many hard trees whose predictions add up, stored as one small integer vector for each split."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Arrays, Bits, Floats, Ints
from spssx._core import tree as kernels


@dataclass(frozen=True, eq=False)
class TreeSum:
    """The prediction is `centre` + `unit` × the sum, over the splits on a sample's paths, of scale × code."""

    question: Ints
    children: Ints  # (2, splits): no and yes, counted from their tree's first split; negative at a leaf
    offsets: Ints  # of each tree's first split
    scale: Floats  # (splits, 2): on the no side, and on the yes side
    code: Ints  # (splits, outputs)
    centre: Floats
    unit: Floats

    def predict(self, answers: Bits) -> Floats:
        no, yes = self.children
        sums = kernels.sum_contrasts(self.question, no, yes, self.offsets, self.scale, self.code, answers)
        return self.centre + self.unit * sums

    def arrays(self) -> Arrays:
        """A child is stored as its distance from its parent, or 0 at a leaf, which compresses far better."""
        jumps = np.where(self.children < 0, 0, self.children - _places(self.offsets))
        return {
            "question": _narrowest(self.question),
            "jumps": _narrowest(jumps),
            "offsets": self.offsets,
            "scale": self.scale.astype(np.float16),
            "code": self.code,
            "centre": self.centre,
            "unit": self.unit,
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "TreeSum":
        question, jumps, offsets, scale, code, centre, unit = (
            arrays[name] for name in ("question", "jumps", "offsets", "scale", "code", "centre", "unit")
        )
        splits, outputs = code.shape
        shapes = [each.shape for each in (question, jumps, scale, centre, unit)]
        if shapes != [(splits,), (2, splits), (splits, 2), (outputs,), (outputs,)] or offsets.ndim != 1:
            raise ValueError("a forest's arrays do not fit together")
        if offsets[:1].tolist() != [0] or offsets[-1] != splits or (np.diff(offsets) < 0).any():
            raise ValueError("a forest's trees do not cover its splits")
        # -1 at a leaf. np.where takes five times as long on so irregular a mask, at every load.
        children = (jumps.astype(np.int32) + _places(offsets) + 1) * (jumps > 0) - 1
        return cls(question.astype(np.int32), children, offsets, scale.astype(np.float32), code, centre, unit)


def _places(offsets: Ints) -> Ints:
    """Each split's number within its own tree."""
    return np.arange(offsets[-1], dtype=np.int32) - np.repeat(offsets[:-1].astype(np.int32), np.diff(offsets))


def _narrowest(values: Ints) -> Ints:
    return values.astype(np.min_scalar_type(values.max(initial=0)))
