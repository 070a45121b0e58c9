"""Makes room for the moments of a new alignment."""

from collections.abc import MutableMapping
from tempfile import TemporaryFile

import numpy as np

from spssx._arrays import Floats
from spssx.alignment._data import TrainingData
from spssx.regions._moments import Moments

_LEAST_BYTES = 128 << 20  # of a stream's means: about two hours of spectrum


def page_out_moments(data: TrainingData) -> None:
    """Moves large moments to mapped files. They stay readable, since another model may start from them."""

    def mapped(array: Floats) -> Floats:
        with TemporaryFile(dir=data.frames.path.parent) as file:
            file.write(np.ascontiguousarray(array).data)
            file.flush()
            return np.asarray(np.memmap(file, array.dtype, "c", shape=array.shape))

    for stream, each in data.moments.items():
        if each.mean.nbytes >= _LEAST_BYTES and isinstance(data.moments, MutableMapping):
            data.moments[stream] = Moments(each.count, mapped(each.mean), mapped(each.variance))
