"""Loads pyworld's compiled module, which is all of pyworld: the peer of our analysis and vocoder."""

import sys
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any


@cache
def pyworld() -> Any:
    """Passes over the package's __init__, which needs pkg_resources only to look up its own version."""
    name = "pyworld.pyworld"
    if name in sys.modules:
        return sys.modules[name]
    package = find_spec("pyworld")
    found = package and PathFinder.find_spec(name, package.submodule_search_locations)
    if not found or not found.loader:
        raise ModuleNotFoundError("This needs pyworld: pip install pyworld", name="pyworld")
    module = module_from_spec(found)
    found.loader.exec_module(module)
    return module
