"""Finds the fields of full-context labels, whatever their format, from the labels alone."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

_MARKER = re.compile(r"(/[A-Za-z]\w{0,3}:)")
_VALUE = re.compile(r"[^\W_]+(?:\.\d+)?")
_NUMBER = re.compile(r"-?\d{1,9}(\.\d{1,9})?", re.ASCII)
_UNDEFINED = re.compile(r"x+|X+")
_RARE = 0.01  # a shape that fewer contexts have than this is a stray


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
    split = [_MARKER.split(context) for context in dict.fromkeys(contexts)]
    if not split:
        return []
    markers = Counter(tuple(parts[1::2]) for parts in split).most_common(1)[0][0]
    sections = zip(*(parts[::2] for parts in split if tuple(parts[1::2]) == markers), strict=True)
    short, exact = [], []
    for opening, closing, texts in zip(["", *markers], [*markers, ""], sections, strict=True):
        delimiters, columns = _split_section(Counter(texts))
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


def _split_section(texts: Counter[str]) -> tuple[list[str], list[frozenset[str]]]:
    shapes: Counter[tuple[str, ...]] = Counter()
    for text, count in texts.items():
        shapes[tuple(_VALUE.split(text))] += count
    # Some values hold punctuation (L-L%, -2, a:), so the true delimiters are those of the plainest shape.
    least = min(_RARE * texts.total(), max(shapes.values()))
    delimiters = min((s for s in shapes if shapes[s] >= least), key=lambda shape: len("".join(shape)))
    rows = _cut(texts, delimiters) if len(delimiters) > 1 else []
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
