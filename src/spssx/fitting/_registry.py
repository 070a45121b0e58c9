"""The fitter of every model that can be trained. A module is imported only when its model is used."""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from spssx._errors import InputError, suggest
from spssx.fitting._forest._recipes import DRAFT

if TYPE_CHECKING:
    from spssx.fitting._fitter import Fitter

MODELS = {
    "hsmm": "_hsmm:HsmmFitter",
    "soft-tree": "_soft_tree._fitter:SoftTreeFitter",
    "frame-gcrf": "_frame_gcrf._fitter:FrameGcrfFitter",
    "state-gcrf": "_state_gcrf._fitter:StateGcrfFitter",
    "rich-context": "_rich_context._fitter:RichContextFitter",
    "polynomial": "_polynomial._fitter:PolynomialFitter",
    "forest": "_forest._fitter:ForestFitter",
    "network": "_pretrained._fitter:NetworkFitter",
    "blend": "_blend:BlendFitter",
}
# What `default` stands for: where the base can serve, and elsewhere.
DEFAULT_FROM_BASE, DEFAULT = "network", "forest"
WRAPPERS = ("adapted", "mixed")  # these hold trained models, and are made by `adapt` and `mix`


def fitter_of(name: str) -> "type[Fitter]":
    if name in WRAPPERS:
        raise InputError(f"'{name}' is not trained; it comes from `spssx adapt` or `spssx mix`.")
    if name not in MODELS:
        raise InputError(f"there is no model '{name}'; {suggest(name, MODELS)}")
    module, attribute = MODELS[name].split(":")
    return getattr(import_module(f"spssx.fitting.{module}"), attribute)


def recipe_names() -> list[str]:
    return ["default", "draft", *MODELS]


def recipe_of(name: str) -> Mapping[str, Any]:
    """The configuration that `--model name` stands for."""
    if name not in recipe_names():
        raise InputError(f"there is no model '{name}'; {suggest(name, recipe_names())}")
    if name == "draft":
        return DRAFT
    return fitter_of(DEFAULT if name == "default" else name).recipe
