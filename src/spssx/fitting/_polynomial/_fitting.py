"""Training the polynomials of one stream."""

from collections.abc import Callable
from functools import partial

import numpy as np

from spssx._arrays import Floats, Ints
from spssx.alignment._data import TrainingData
from spssx.corpus._frames import Frames
from spssx.fitting._polynomial._estimation import Sums, fit_variances, sum_corpus
from spssx.fitting._polynomial._options import PolynomialOptions
from spssx.fitting._polynomial._segmentation import floored_pitch, lowest_pitch, segment
from spssx.fitting._polynomial._tying import tie
from spssx.voice._archive import Stored

_LEAST_VARIANCE = 1e-8


def fit_polynomials(data: TrainingData, stream: str, options: PolynomialOptions) -> Stored:
    lengths = segment(data, options).lengths
    if stream == "duration":
        return _fit_durations(data, lengths, options)
    order = 0 if stream == "voicing" and not options.inner_voicing else options.order
    segments = sum_corpus(data, lengths, _features(data, stream, options), order)
    tying = tie(data, segments, options)
    variances = fit_variances(segments.pool(tying.members), tying.coefficients, segments.total_variance())
    dynamic = data.moments[stream].total().variance[variances.shape[1] :]
    return tying.lookup | {
        "coefficients": tying.coefficients.astype(np.float32),
        "variances": variances.astype(np.float32),
        "lengths": (tying.members @ lengths / tying.members.sum(axis=1)).astype(np.float32),
        "dynamic_variances": np.maximum(dynamic, _LEAST_VARIANCE).astype(np.float32),
    }


def _features(data: TrainingData, stream: str, options: PolynomialOptions) -> Callable[[Frames], Floats]:
    if stream == "pitch" and not options.inner_voicing:
        return partial(floored_pitch, floor=lowest_pitch(data))
    return partial(Frames.stream, name="contour" if stream == "pitch" else stream)


def _fit_durations(data: TrainingData, lengths: Ints, options: PolynomialOptions) -> Stored:
    """A Gaussian over a phone's length is a polynomial of order 0 over one frame."""
    values = lengths[:, None].astype(np.float64)
    segments = Sums(np.ones((len(values), 1, 1)), values[:, None], values**2)
    tying = tie(data, segments, options)
    variances = fit_variances(segments.pool(tying.members), tying.coefficients, segments.total_variance())
    # The models of other streams may need states; each gets its usual share of the mean and the variance.
    shares = tying.members @ data.durations.astype(np.float64)
    shares /= shares.sum(axis=1, keepdims=True)
    return tying.lookup | {
        "coefficients": (tying.coefficients * shares[:, None]).astype(np.float32),
        "variances": np.maximum(variances * shares, _LEAST_VARIANCE).astype(np.float32),
        "lengths": tying.coefficients[:, 0, 0].astype(np.float32),
        "dynamic_variances": np.empty(0, np.float32),
    }
