"""A weighted average of other models of one stream, each fitted on its own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from spssx._errors import InputError
from spssx._options import option, parse_options
from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Choice, Fitter
from spssx.fitting._forest._recipes import FOREST
from spssx.fitting._pretrained._recipe import NETWORK
from spssx.voice._archive import Stored
from spssx.voice._model import StreamModel

_MOST_MEMBERS = 16


@dataclass(frozen=True)
class BlendOptions:
    members: tuple[Choice, ...]
    weights: tuple[float, ...]


@dataclass(frozen=True)
class _Member:
    weight: float = option(1.0, 1e-6, 1e6)


def blend_options(
    table: Mapping[str, Any], choose: Callable[[Mapping[str, Any], str], Choice], where: str
) -> BlendOptions:
    """`choose` reads a member's table as it would a stream's."""
    members = table.get("members")
    if extra := table.keys() - {"members"}:
        raise InputError(f"{where} a blend has no option '{min(map(str, extra))}'; give it to a member.")
    listed = isinstance(members, list | tuple) and all(isinstance(each, Mapping) for each in members)
    if not members or not listed or len(members) > _MOST_MEMBERS:
        example = 'members = [{model = "hsmm", weight = 1}, {model = "forest", weight = 3}]'
        raise InputError(f"{where} a blend needs 1 to {_MOST_MEMBERS} members; write {example}.")
    choices, weights = [], []
    for number, member in enumerate(members, 1):
        own, place = dict(member), f"{where} member {number}"
        if own.get("model", "blend") == "blend":
            raise InputError(f'{place} must name a model other than a blend, as in model = "forest".')
        weights.append(parse_options(_Member, {"weight": own.pop("weight", 1.0)}, place).weight)
        choices.append(choose(own, place))
    return BlendOptions(tuple(choices), tuple(weights))


class BlendFitter(Fitter):
    name = "blend"
    Options = BlendOptions
    recipe: ClassVar[dict[str, Any]] = NETWORK | {
        "spectrum": {"model": "blend", "members": [NETWORK["spectrum"] | {"weight": 2.0}, FOREST["spectrum"]]}
    }

    @classmethod
    def table_of(cls, options: BlendOptions) -> dict[str, Any]:
        pairs = zip(options.members, options.weights, strict=True)
        return {"members": [member.table() | {"weight": weight} for member, weight in pairs]}

    def fit(self, data: TrainingData) -> Stored:
        return self.refit(data, {})

    def refit(self, data: TrainingData, before: Stored) -> Stored:
        stored: Stored = {"weights": np.divide(self.options.weights, sum(self.options.weights))}
        for index, (kind, options) in enumerate(self.options.members):
            name = f"member{index}"
            earlier = StreamModel(self.stream, before[name]) if before else None
            stored[name] = kind(self.stream, options).stored(data, earlier)
        return stored

    def stored(self, data: TrainingData, before: StreamModel | None = None) -> Stored:
        """Its members hold their own options."""
        return {"model": self.name, **self.refit(data, before.stored if before else {})}
