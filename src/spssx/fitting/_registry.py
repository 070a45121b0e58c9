"""Every model by name. A module is imported only when its model is used."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from spssx._errors import InputError, suggest
from spssx.voice._model import StreamModel

MODELS = {
    "hsmm": "alignment._hsmm:Hsmm",
    "soft-tree": "fitting._soft_tree._model:SoftTreeModel",
    "frame-gcrf": "fitting._frame_gcrf._model:FrameGcrf",
    "state-gcrf": "fitting._state_gcrf._model:StateGcrf",
    "rich-context": "fitting._rich_context._model:RichContext",
    "polynomial": "fitting._polynomial._model:Polynomial",
    "forest": "fitting._forest._model:Forest",
}
DEFAULT = "forest"

# These wrap trained models, and are made by `adapt` and `mix`.
WRAPPERS = {"adapted": "models._adapted._model:Adapted", "mixed": "models._mixed._model:Mixed"}


def model_class(name: str) -> type[StreamModel]:
    if name not in (known := MODELS | WRAPPERS):
        raise InputError(f"there is no model '{name}'; {suggest(name, MODELS)}")
    module, attribute = known[name].split(":")
    return getattr(import_module(f"spssx.{module}"), attribute)


def recipe_names() -> list[str]:
    return ["default", *MODELS]


def recipe_of(name: str) -> Mapping[str, Any]:
    """The configuration that `--model name` stands for."""
    if name not in recipe_names():
        raise InputError(f"there is no model '{name}'; {suggest(name, recipe_names())}")
    return model_class(DEFAULT if name == "default" else name).recipe
