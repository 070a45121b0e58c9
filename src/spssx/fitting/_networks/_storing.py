"""A stack of layers as a file holds it: in 8 bits for one speaker's voice, or in 16 for the base."""

from itertools import count, takewhile

import numpy as np

from spssx._arrays import Floats, Ints
from spssx.fitting._networks._layers import (
    Dense,
    Depthwise,
    Layer,
    Normalisation,
    Rectifier,
    Residual,
    Stack,
)
from spssx.voice._archive import Stored


def quantised(matrix: Floats) -> tuple[Ints, Floats]:
    """Codes from -127 to 127, and for each column the scale that turns them back into weights."""
    scale = (np.abs(matrix).max(axis=0) / 127 + 1e-20).astype(np.float32)
    return np.rint(matrix / scale).astype(np.int8), scale


def coded_dense(layer: Dense, speaker: Floats | None = None) -> Stored:
    """The speaker's vector becomes a part of the bias."""
    codes, scale = quantised(layer.matrix)
    bias = layer.bias if layer.speaker is None or speaker is None else layer.bias + speaker @ layer.speaker
    return {"codes": codes, "scale": scale, "bias": bias.astype(np.float32)}


def stored_layers(stack: Stack, speaker: Floats | None = None) -> Stored:
    """With a speaker's vector, as the engine reads them. With none, as the base has them."""
    return {f"layer{index}": _stored(layer, speaker) for index, layer in enumerate(stack.layers)}


def _stored(layer: Layer, speaker: Floats | None) -> Stored:
    match layer:
        case Dense() if speaker is not None:
            return {"kind": "dense", **coded_dense(layer, speaker)}
        case Dense():
            arrays = {name: array for name, array in vars(layer).items() if array is not None}
            return {"kind": "dense", **{name: array.astype(np.float16) for name, array in arrays.items()}}
        case Depthwise():
            return {"kind": "depthwise", "taps": layer.taps.astype(np.float16)}
        case Normalisation():
            return {"kind": "normalisation"}
        case Rectifier():
            return {"kind": "rectifier"}
        case Residual():
            return {"kind": "residual", **stored_layers(layer, speaker)}
    raise TypeError(f"a file cannot hold {type(layer).__name__}")


def read_layers(stored: Stored) -> Stack:
    """Of either form, with weights of its own that can be trained."""
    names = takewhile(stored.__contains__, (f"layer{index}" for index in count()))
    return Stack([_read(stored[name]) for name in names])


def _read(stored: Stored) -> Layer:
    def single(name: str) -> Floats:
        return stored[name].astype(np.float32)

    match stored["kind"]:
        case "dense":
            matrix = single("codes") * single("scale") if "codes" in stored else single("matrix")
            return Dense(matrix, single("bias"), single("speaker") if "speaker" in stored else None)
        case "depthwise":
            return Depthwise(single("taps"))
        case "normalisation":
            return Normalisation()
        case "rectifier":
            return Rectifier()
        case "residual":
            return Residual(read_layers(stored).layers)
    raise ValueError(f"there is no layer of the kind {stored['kind']!r}")
