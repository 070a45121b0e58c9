"""Speaker interpolation (Yoshimura and others, 1997), for models of any kinds."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints
from spssx.models._adapted._inner import (
    DerivedModel,
    detail_of,
    json_array,
    json_from,
    restore_model,
    store_model,
)
from spssx.voice._contexts import Contexts
from spssx.voice._model import Request, StateGaussians, StreamModel
from spssx.voice._questions import QuestionSet


@dataclass(frozen=True, eq=False)
class Member:
    model: StreamModel
    weight: float
    questions: QuestionSet | None  # its own, unless they are the mixed voice's

    def asked(self, contexts: Contexts) -> Contexts:
        return contexts if self.questions is None else self.questions.ask(contexts.labels)


@dataclass(eq=False)
class Mixed(DerivedModel):
    """μ = Σ a_k μ_k and σ² = Σ a_k σ²_k, so that a voice mixed with itself stays the same."""

    name = "mixed"

    members: tuple[Member, ...]

    def __post_init__(self) -> None:
        self.stream = self.members[0].model.stream
        self.continuous = all(member.model.continuous for member in self.members)
        self.chained = any(member.model.chained for member in self.members)

    @property
    def windows(self) -> Floats:
        return self.members[0].model.windows

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        each = [member.model.states(member.asked(contexts), durations) for member in self.members]
        # Some models give only the first column of voicing.
        columns = min(one.mean.shape[-1] for one in each) if self.stream == "voicing" else None
        means = np.stack([one.mean[..., :columns] for one in each])
        variances = np.stack([np.broadcast_to(one.variance, one.mean.shape)[..., :columns] for one in each])
        weights = np.reshape([member.weight for member in self.members], (-1, 1, 1, 1))
        return StateGaussians((weights * means).sum(axis=0), (weights * variances).sum(axis=0))

    def generate(self, request: Request) -> Floats:
        trajectory = super().generate(replace(request, global_variance=None))
        for member in self.members:
            detail = detail_of(member.model, replace(request, contexts=member.asked(request.contexts)))
            if detail is not None:
                trajectory = trajectory + member.weight * detail
        return request.sharpen(trajectory)

    def arrays(self) -> Arrays:
        arrays: Arrays = {"weights": np.array([member.weight for member in self.members])}
        for index, member in enumerate(self.members):
            arrays |= store_model(member.model, f"member{index}")
            if member.questions is not None:
                arrays[f"questions{index}"] = json_array(member.questions.to_json())
        return arrays

    @classmethod
    def from_arrays(cls, stream: str, options: Any, arrays: Arrays) -> Self:
        weights = arrays["weights"]
        if weights.ndim != 1 or not (weights > 0).all() or not np.isclose(weights.sum(), 1):
            raise ValueError(f"the weights of its {stream} mix are not shares of 1")
        members = []
        for index, weight in enumerate(weights.tolist()):
            own = arrays.get(f"questions{index}")
            questions = None if own is None else QuestionSet.from_json(json_from(own))
            members.append(Member(restore_model(stream, arrays, f"member{index}"), weight, questions))
        return cls(tuple(members))

    def summary(self) -> str:
        return " + ".join(f"{m.weight:.2g} {m.model.name} ({m.model.summary()})" for m in self.members)
