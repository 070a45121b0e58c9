"""The variables of the state chain, on scales where any real number is in range.

engine/models/state_gcrf.cpp lists them, and maps them back.
"""

import numpy as np

from spssx._arrays import Floats
from spssx.regions._moments import Moments

SCALAR_STREAMS = ("voicing", "duration")
# The plain logarithm would weigh a step from 1 to 2 frames like one from 20 to 40.
_DURATION_OFFSET = 20
_VOICING_MARGIN = 0.05


def features_of(stream: str, moments: Moments, scale: Floats) -> list[Floats]:
    """One array for each chain, with a row for each row of `moments`.

    For most streams `scale` is the usual variance within a state. One frame more of it gives a state
    of one frame a variance too.
    """
    if stream == "duration":
        return [np.log(moments.mean + _DURATION_OFFSET)]
    if stream == "voicing":
        share = moments.mean[..., :1]
        return [np.log((share + _VOICING_MARGIN) / (1 + _VOICING_MARGIN - share))]
    return [moments.mean, np.log((moments.count * moments.variance + scale) / (moments.count + 1))]


def log_normal_mean(mean: Floats, variance: Floats) -> Floats:
    return np.exp(mean + variance / 2)
