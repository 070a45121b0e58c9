"""Many hard trees whose predictions add up, in the form that a voice keeps; see tree/packed_forest.h."""

import numpy as np

from spssx._arrays import Floats, Ints
from spssx._core import tree as kernels
from spssx.voice._archive import Stored


def stored_forest(
    question: Ints, children: Ints, offsets: Ints, scale: Floats, code: Ints, centre: Floats, unit: Floats
) -> Stored:
    """The prediction is `centre` + `unit` × the sum, over the splits on a sample's paths, of scale × code.

    children: (2, splits), no and yes, counted from their tree's first split; negative at a leaf.
    offsets: of each tree's first split. scale: (splits, 2), on each side. code: (splits, outputs).
    """
    no, yes = children
    halves = scale.astype(np.float16).view(np.uint16)
    packed = kernels.pack_forest(question, no, yes, offsets, halves, code)
    sizes = {"trees": len(offsets) - 1, "splits": len(code), "centre": centre, "unit": unit}
    return dict(zip(("records", "roots", "head_bytes", "question_bits"), packed, strict=True)) | sizes
