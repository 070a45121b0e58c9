"""Finds the fields of full-context labels, whatever their format, from the labels alone."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from spssx._progress import track

_MARKER = re.compile(r"/[A-Za-z]\w{0,3}:")
_SECTION = rf"([^/]*+(?:(?!{_MARKER.pattern})/[^/]*+)*+)"  # all up to the next marker
_VALUE = re.compile(r"[^\W_]+(?:\.\d+)?")
_NUMBER = re.compile(r"-?\d{1,9}(\.\d{1,9})?", re.ASCII)
_UNDEFINED = re.compile(r"x+|X+")
_RARE = 0.01  # a shape that fewer contexts have than this is a stray
_SURVEYED = 3000  # contexts, evenly spaced, that tell the format; values are taken from all


@dataclass(frozen=True)
class Field:
    """`before + value + after` is a glob for the contexts in which the field has that value."""

    name: str  # as the HTS documents have it: p3, b12
    before: str
    after: str
    values: frozenset[str]

    @property
    def numbers(self) -> list[str]:
        """The values that are defined, if all of them are numbers."""
        defined = [value for value in self.values if not _UNDEFINED.fullmatch(value)]
        return defined if all(map(_NUMBER.fullmatch, defined)) else []


def find_fields(contexts: Collection[str]) -> list[Field]:
    """Markers such as `/A:` divide a context into sections, and other punctuation into fields."""
    distinct = list(dict.fromkeys(contexts))
    if not distinct:
        return []
    markers = Counter(tuple(_MARKER.findall(each)) for each in _survey(distinct)).most_common(1)[0][0]
    pattern = re.compile(_SECTION.join(["", *map(re.escape, markers), ""]))
    rows: list[tuple[str, ...]] = []
    firsts = range(0, len(distinct), _SURVEYED)
    for first in track(firsts, "Making questions (from the labels)", len(firsts)):
        rows += [
            found.groups() for found in map(pattern.fullmatch, distinct[first : first + _SURVEYED]) if found
        ]
    sections = track(zip(*rows, strict=True), "Making questions (of each field)", len(markers) + 1)
    short, exact = [], []
    for opening, closing, texts in zip(["", *markers], [*markers, ""], sections, strict=True):
        delimiters, columns = _split_section(texts)
        delimiters[0] = opening + delimiters[0]
        delimiters[-1] += closing
        for i, values in enumerate(columns):
            name = f"{opening[1:-1].lower() or 'p'}{i + 1}"
            head, tail = "*" * bool(opening), "*" * bool(closing)
            before, after = head + "*".join(delimiters[: i + 1]), "*".join(delimiters[i + 1 :]) + tail
            exact.append(Field(name, before, after, values))
            before = ("*" if i else head) + delimiters[i]
            after = delimiters[i + 1] + ("*" if i + 1 < len(columns) else tail)
            short.append(Field(name, before, after, values))
    return [long if _is_ambiguous(field, short) else field for field, long in zip(short, exact, strict=True)]


def _survey(texts: Sequence[str]) -> Sequence[str]:
    return texts[:: 1 + len(texts) // _SURVEYED]


def _split_section(texts: Sequence[str]) -> tuple[list[str], list[frozenset[str]]]:
    shapes: Counter[tuple[str, ...]] = Counter()
    for text, count in Counter(_survey(texts)).items():
        shapes[tuple(_VALUE.split(text))] += count
    # Some values hold punctuation (L-L%, -2, a:), so the true delimiters are those of the plainest shape.
    least = min(_RARE * shapes.total(), max(shapes.values()))
    delimiters = min((s for s in shapes if shapes[s] >= least), key=lambda shape: len("".join(shape)))
    rows = _cut(set(texts), delimiters) if len(delimiters) > 1 else []
    return list(delimiters), [frozenset(column) for column in zip(*rows, strict=True)]


def _cut(texts: Collection[str], delimiters: Sequence[str]) -> list[tuple[str, ...]]:
    """The values of each text that has these delimiters. A value ends at the first delimiter that fits."""
    first, *inner, last = map(re.escape, delimiters)
    pattern = re.compile(f"{first}{''.join(f'(?>(.+?){each})' for each in inner)}(.+){last}", re.DOTALL)
    return [found.groups() for found in map(pattern.fullmatch, texts) if found]


def _is_ambiguous(field: Field, fields: list[Field]) -> bool:
    """Whether another field lies between the same delimiters and can have the same value."""
    return any(
        other is not field
        and (field.before.startswith("*") and other.before.endswith(field.before[1:]))
        and (field.after.endswith("*") and other.after.startswith(field.after[:-1]))
        and bool(field.values & other.values or (field.numbers and other.numbers))
        for other in fields
    )
