"""The variables of the state chain, on scales where any real number is in range.

| Stream                        | First chain                            | Second chain        |
|-------------------------------|----------------------------------------|---------------------|
| spectrum, pitch, aperiodicity | the means of statics and dynamics      | their log variances |
| voicing                       | the logit of the voiced share          |                     |
| duration                      | the logarithm of the frames plus 20    |                     |
"""

import numpy as np

from spssx._arrays import Floats
from spssx.regions._moments import Moments
from spssx.voice._model import StateGaussians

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


def gaussians_of(stream: str, marginals: list[tuple[Floats, Floats]], scale: Floats) -> StateGaussians:
    """From each chain's mean and variance, (phones, states, columns).

    For duration, `scale` corrects each state's mean for what is not log-normal in it.
    """
    mean, variance = marginals[0]
    if stream == "duration":
        raised = scale[:, None] * log_normal_mean(mean, variance)
        frames = np.maximum(raised - _DURATION_OFFSET, 1)
        return StateGaussians(frames.swapaxes(1, 2), (raised**2 * np.expm1(variance)).swapaxes(1, 2))
    if stream == "voicing":
        share = np.clip(0.5 + (0.5 + _VOICING_MARGIN) * np.tanh(mean / 2), 0.01, 0.99)
        return StateGaussians(share, share * (1 - share))
    # A frame varies about its state's mean, and that mean about its prediction.
    return StateGaussians(mean, variance + log_normal_mean(*marginals[1]))


def log_normal_mean(mean: Floats, variance: Floats) -> Floats:
    return np.exp(mean + variance / 2)
