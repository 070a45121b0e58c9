"""The yes-or-no questions that stand for a number in a hard tree."""

import re
from collections.abc import Iterable, Iterator

Question = tuple[str, tuple[str, ...]]  # a name and its globs

_MOST_THRESHOLDS = 24
_MOST_EQUALITIES = 8
_LARGEST_COUNT = 1000


def number_questions(name: str, before: str, after: str, values: Iterable[str]) -> Iterator[Question]:
    """`==` and `<=` questions that tell apart the `values` seen between two globs."""
    seen = sorted(set(values), key=lambda value: (float(value), value))
    for value in seen[:_MOST_EQUALITIES]:
        yield f"{name}=={value}", (before + value + after,)
    counts = all(re.fullmatch(r"0|-?[1-9]\d*", v) and abs(int(v)) <= _LARGEST_COUNT for v in seen)
    last = len(seen) - 2
    steps = min(last, _MOST_THRESHOLDS)
    # Evenly spaced at first, then ever wider: a difference matters less between large counts.
    ranks = [step + round((last - steps) * (step / steps) ** 3) for step in range(1, steps + 1)]
    for rank in ranks:
        below = _counts(min(0, int(seen[0])), int(seen[rank])) if counts else seen[: rank + 1]
        yield f"{name}<={seen[rank]}", tuple(before + value + after for value in below)


def _counts(low: int, high: int) -> list[str]:
    """Globs for every whole number in a range, seen or not; "1?" is ten of them."""
    tens = range(1, (high + 1) // 10)
    return [f"{ten}?" for ten in tens] + [str(n) for n in range(low, high + 1) if n // 10 not in tens]
