"""What a model needs in order to hold other models, of any kind."""

import json
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from spssx._arrays import Arrays, Floats, under
from spssx._errors import InputError
from spssx._options import parse_options
from spssx.fitting._registry import model_class
from spssx.voice._model import Request, StreamModel

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData


@dataclass(frozen=True)
class NoOptions:
    pass


class DerivedModel(StreamModel):
    """Made from trained models, never from a corpus alone."""

    Options = NoOptions
    options = NoOptions()

    @classmethod
    def fit(cls, data: "TrainingData", stream: str, options: Any) -> Self:
        raise InputError(f"a voice becomes '{cls.name}' by `spssx adapt` or `spssx mix`, not by training.")


def detail_of(model: StreamModel, request: Request) -> Floats | None:
    """What a model's own way of generating adds to the trajectory of its states; None if it has no other."""
    if not model.has_detail:
        return None
    plain = replace(request, global_variance=None, natural=None)
    return model.generate(plain) - StreamModel.generate(model, plain)


def store_model(model: StreamModel, folder: str) -> Arrays:
    arrays = {f"{folder}/{name}": array for name, array in model.arrays().items()}
    return arrays | {folder: json_array({"model": model.name, "options": asdict(model.options)})}


def restore_model(stream: str, arrays: Arrays, folder: str) -> StreamModel:
    entry = json_from(arrays[folder])
    kind = model_class(entry["model"])
    own = under(arrays, f"{folder}/")
    return kind.from_arrays(stream, parse_options(kind.Options, entry["options"], stream), own)


def json_array(value: Any) -> NDArray[np.uint8]:
    return np.frombuffer(json.dumps(value, sort_keys=True).encode(), np.uint8)


def json_from(array: NDArray[Any]) -> Any:
    return json.loads(array.tobytes())
