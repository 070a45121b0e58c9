"""The same sound in other features: a lower rate, another order or another warping."""

import numpy as np

from spssx.adaptation._adapted import adapted
from spssx.audio._cepstrum import cepstrum_conversion
from spssx.voice._model import StreamModel
from spssx.voice._spec import FeatureSpec


def converted(model: StreamModel, old: FeatureSpec, new: FeatureSpec) -> StreamModel | None:
    """The model in the features of `new`; None if they mean the same to it.

    Line spectral pairs do not change linearly with the rate, so for them the two must be alike.
    """
    if model.stream == "spectrum":
        matrix = cepstrum_conversion(old, new)
        # An envelope is power a sample, so at a lower rate the same sound gives less.
        gain = np.log(new.rate / old.rate) / 2 + np.log(new.full_scale / old.full_scale)
    elif model.stream == "aperiodicity" and old.aperiodicity_kind == "bands":
        matrix, gain = np.eye(old.aperiodicity_size, new.aperiodicity_size), 0.0
    else:
        return None
    if gain == 0 and np.array_equal(matrix, np.eye(len(matrix))):
        return None
    matrices = np.stack([matrix] * len(model.windows))
    offsets = np.zeros((1, 1, len(matrices), matrix.shape[1]))
    offsets[..., 0, 0] = gain
    return adapted(model, matrices, matrices**2, offsets)
