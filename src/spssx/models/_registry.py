"""Every model by name. A module is imported only when its model is used."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from spssx._errors import InputError, suggest
from spssx.models._model import StreamModel

MODELS = {
    "hsmm": "_hsmm:Hsmm",
    "soft-tree": "_soft_tree._model:SoftTreeModel",
    "frame-gcrf": "_frame_gcrf._model:FrameGcrf",
    "state-gcrf": "_state_gcrf._model:StateGcrf",
    "rich-context": "_rich_context._model:RichContext",
    "polynomial": "_polynomial._model:Polynomial",
    "forest": "_forest._model:Forest",
}
DEFAULT = "forest"

# These wrap trained models, and are made by `adapt` and `mix`.
WRAPPERS = {"adapted": "_adapted._model:Adapted", "mixed": "_mixed._model:Mixed"}


def model_class(name: str) -> type[StreamModel]:
    if name not in (known := MODELS | WRAPPERS):
        raise InputError(f"there is no model '{name}'; {suggest(name, MODELS)}")
    module, attribute = known[name].split(":")
    return getattr(import_module(f"spssx.models.{module}"), attribute)


def recipe_names() -> list[str]:
    return ["default", *MODELS]


def recipe_of(name: str) -> Mapping[str, Any]:
    """The configuration that `--model name` stands for."""
    if name not in recipe_names():
        raise InputError(f"there is no model '{name}'; {suggest(name, recipe_names())}")
    return model_class(DEFAULT if name == "default" else name).recipe
