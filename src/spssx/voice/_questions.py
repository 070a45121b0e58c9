"""The questions that a voice asks of a phone's context."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, Self

import numpy as np

from spssx._arrays import offsets_of
from spssx._core import models as engine
from spssx.voice._answers import Matcher
from spssx.voice._archive import Stored
from spssx.voice._contexts import Contexts
from spssx.voice._factor import Factor

MAX_QUESTIONS, MAX_PATTERNS = engine.MOST_QUESTIONS, engine.MOST_PATTERNS


@dataclass(frozen=True, init=False, repr=False)
class QuestionSet:
    """A question's answer is yes if any of its patterns matches the whole context, as in hts_engine."""

    names: tuple[str, ...]
    patterns: tuple[tuple[str, ...], ...]
    factors: tuple[Factor, ...]

    def __init__(
        self, names: Iterable[str], patterns: Iterable[Iterable[str]], factors: Iterable[Factor] = ()
    ) -> None:
        vars(self).update(names=tuple(names), patterns=tuple(map(tuple, patterns)), factors=tuple(factors))
        if len(self.names) != len(self.patterns):
            raise ValueError(f"{len(self.names)} questions have {len(self.patterns)} lists of patterns")
        if len(self) + len(self.factors) > MAX_QUESTIONS or len(set().union(*self.patterns)) > MAX_PATTERNS:
            raise ValueError(f"there are more than {MAX_QUESTIONS:,} questions or {MAX_PATTERNS:,} patterns")
        for factor in self.factors:
            factor.parts()

    @property
    def factor_names(self) -> tuple[str, ...]:
        return tuple(factor.name for factor in self.factors)

    def ask(self, contexts: Sequence[str]) -> Contexts:
        if isinstance(contexts, str):
            raise TypeError("contexts must be a sequence of strings, not one string")
        labels = tuple(contexts)
        return Contexts(labels, self._matcher.answer(labels), len(self), self.factors)

    def to_json(self) -> dict[str, Any]:
        """Lists and strings, as a voice file of version 1 has them, and the keys of a work folder."""
        return {
            "names": list(self.names),
            "patterns": [list(patterns) for patterns in self.patterns],
            "factors": [list(factor) for factor in self.factors],
        }

    def stored(self) -> Stored:
        return {
            "names": self.names,
            "patterns": list(chain.from_iterable(self.patterns)),
            "counts": np.array(list(map(len, self.patterns)), np.int32),
            "factor_names": self.factor_names,
            "factor_patterns": [factor.pattern for factor in self.factors],
        }

    @classmethod
    def from_stored(cls, stored: Stored) -> Self:
        ends = offsets_of(stored["counts"]).tolist()
        factors = zip(stored.get("factor_names", ()), stored.get("factor_patterns", ()), strict=True)
        patterns = (stored["patterns"][first:end] for first, end in pairwise(ends))
        return cls(stored["names"], patterns, map(Factor._make, factors))

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """Raises ValueError unless `stored` has the form that `to_json` gives."""
        try:
            names, patterns, factors = stored["names"], stored["patterns"], stored["factors"]
            for strings in (names, *patterns, *factors):
                str.join("", list.copy(strings)).encode()  # the quickest check for a list of sound strings
            return cls(names, patterns, [Factor(*factor) for factor in factors])
        except (KeyError, TypeError, UnicodeError):
            raise ValueError("the questions are malformed") from None

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(tuple(chain.from_iterable(self.patterns)), list(map(len, self.patterns)))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<QuestionSet of {len(self)} questions and {len(self.factors)} factors>"

    def __reduce__(self) -> tuple[Any, ...]:
        return QuestionSet, (self.names, self.patterns, self.factors)
