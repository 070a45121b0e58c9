"""Options are frozen dataclasses; this fills one from a table of a configuration or a voice file."""

import dataclasses
import math
import sys
import types
from collections.abc import Mapping
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from spssx._errors import InputError, suggest

T = TypeVar("T")

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}


def option(default: Any, low: float = -math.inf, high: float = math.inf) -> Any:
    """A numeric field that `parse_options` holds within `low` and `high`, both included."""
    return dataclasses.field(default=default, metadata={"range": (low, high)})


def parse_options(kind: type[T], table: Mapping[str, Any], where: str) -> T:
    """`where` starts every error message, as in "my.toml: [pitch]"."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where} must be a table of options, not {table!r}.")
    fields = {field.name: field for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    hints = get_type_hints(kind)
    table = {key: _plain(value) for key, value in table.items()}
    for key, value in table.items():
        if key not in fields:
            raise InputError(f"{where} has no option '{key}'; {suggest(str(key), fields)}")
        if not _fits(value, hints[key]):
            raise InputError(f"{where} {key} is {value!r}; it must be {_describe(hints[key])}.")
        low, high = fields[key].metadata.get("range", (-math.inf, math.inf))
        if isinstance(value, int | float) and not low <= value <= high:
            bounds = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise InputError(f"{where} {key} is {value!r}; it must be {bounds}.")
    try:
        return kind(**table)
    except (TypeError, ValueError) as error:
        raise InputError(f"{where} {error}") from None


def _plain(value: Any) -> Any:
    """A NumPy scalar as Python's own, which JSON can hold."""
    return value.item() if getattr(value, "shape", None) == () else value


def _fits(value: Any, hint: Any) -> bool:
    if get_origin(hint) in (Union, types.UnionType):
        return any(_fits(value, member) for member in get_args(hint))
    if get_origin(hint) is Literal:
        return any(type(value) is type(each) and value == each for each in get_args(hint))
    if isinstance(value, bool):
        return hint is bool
    if hint is float:
        return isinstance(value, int | float) and abs(value) <= sys.float_info.max
    if hint is int:
        return isinstance(value, int) and abs(value) < 2**63  # as the kernels take it
    return isinstance(value, hint)


def _describe(hint: Any) -> str:
    if get_origin(hint) is Literal:
        return "one of " + ", ".join(map(repr, get_args(hint)))
    members = get_args(hint) or (hint,)
    return " or ".join(_KINDS.get(m) or _describe(m) for m in members if m is not types.NoneType)
