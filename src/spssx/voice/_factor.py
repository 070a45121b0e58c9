"""Numbers read from labels, and the yes-or-no questions that stand for them in a hard tree."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spssx._arrays import Floats
from spssx.voice._matcher import read_numbers

Question = tuple[str, tuple[str, ...]]  # a name and its globs

NUMBER_GROUP = re.compile(r"\((?:\\d|\[(?:\\d|0-9|\\?[-.])+\])\+\)")
_MOST_THRESHOLDS = 24
_MOST_EQUALITIES = 8
_LARGEST_COUNT = 1000


class Factor(NamedTuple):
    r"""`pattern` is a glob around one group such as `(\d+)`, `([\d\.]+)` or `([-\d]+)`."""

    name: str
    pattern: str

    def parts(self) -> tuple[str, str, str]:
        groups = NUMBER_GROUP.findall(self.pattern)
        if len(groups) != 1:
            raise ValueError(r"needs one number group: (\d+), ([\d\.]+) or ([-\d]+)")
        return self.pattern.partition(groups[0])

    def read(self, labels: tuple[str, ...]) -> Floats:
        before, group, after = self.parts()
        return read_numbers(
            labels, before.encode(), after.encode(), "-" in group.replace("0-9", ""), "." in group
        )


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
