"""Numbers for triphones, and for the wider classes that stand in for those never seen."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from spssx._arrays import Ints
from spssx._core import models as engine

# From the most specific to the least.
TRIPHONE, RIGHT_DIPHONE, LEFT_DIPHONE, MONOPHONE, ANY = range(5)


def triphone_keys(labels: Sequence[str], phones: Sequence[str], offsets: Ints) -> Ints:
    """One number for each level and label, (levels, labels). `offsets` cuts the labels into utterances."""
    utterances = (tuple(labels[first:end]) for first, end in pairwise(offsets.tolist()))
    return np.concatenate([engine.triphone_keys(each, tuple(phones)) for each in utterances]).T
