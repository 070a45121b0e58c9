"""The questions that a voice asks of a phone's context."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from spssx.voice._contexts import Contexts
from spssx.voice._factor import Factor
from spssx.voice._matcher import Matcher

MAX_QUESTIONS = 100_000
MAX_PATTERNS = 200_000  # distinct ones; this bounds the matcher's memory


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
        return Contexts(labels, self._matcher.answer(labels), self)

    def to_json(self) -> dict[str, Any]:
        """Lists and strings, ready for `json.dumps`."""
        return {
            "names": list(self.names),
            "patterns": [list(patterns) for patterns in self.patterns],
            "factors": [list(factor) for factor in self.factors],
        }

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
        return Matcher(self.patterns)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<QuestionSet of {len(self)} questions and {len(self.factors)} factors>"

    def __reduce__(self) -> tuple[Any, ...]:
        return QuestionSet, (self.names, self.patterns, self.factors)
