"""The questions that a voice is trained with."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from spssx._errors import InputError
from spssx._progress import track
from spssx.corpus._questions._fields import Field, find_fields
from spssx.corpus._questions._phone_classes import class_questions, guess_sounds, phone_classes
from spssx.corpus._questions._thresholds import Question, number_questions
from spssx.voice._factor import Factor
from spssx.voice._label import is_pause, phone_of, phone_span
from spssx.voice._questions import QuestionSet

_MOST_VALUES = 500


def training_questions(contexts: Sequence[str], given: QuestionSet | None) -> QuestionSet:
    """`given`, completed; or without it, questions about every field of the contexts.

    Factors also become threshold questions, the contexts' numeric fields are the factors if there are no
    others, and every centre phone gets a question of its own.
    """
    distinct = tuple(dict.fromkeys(contexts))
    factors = list(given.factors) if given is not None else []
    fields = [] if factors else [field for field in find_fields(distinct) if len(field.values) > 1]
    if given is None:
        kept: list[Question] = []
        added = [question for field in fields for question in _field_questions(field)]
        added += _class_questions(fields, set(map(phone_of, distinct)))
    else:
        kept = list(zip(given.names, given.patterns, strict=True))
        each_factor = track(factors, "Making questions (of numbers)", len(factors))
        added = [question for factor in each_factor for question in _factor_questions(factor, distinct)]
    factors += [_field_factor(field) for field in fields if len(field.numbers) > 1]

    names, asked = {name for name, _ in kept}, {patterns for _, patterns in kept}
    for name, patterns in [*_phone_questions(distinct), *added]:
        if patterns not in asked:
            while name in names:
                name += "+"
            kept.append((name, patterns))
            names.add(name)
            asked.add(patterns)
    try:
        return QuestionSet([name for name, _ in kept], [patterns for _, patterns in kept], factors)
    except ValueError as error:
        raise InputError(f"The labels have too many different values: {error}.") from None


def _phone_questions(contexts: Collection[str]) -> list[Question]:
    spans = zip(contexts, map(phone_span, contexts), strict=True)
    spellings = {(start > 0, each[start:end], each[end : end + 1]) for each, (start, end) in spans}
    globs: dict[str, set[str]] = {}
    for preceded, phone, following in spellings:
        globs.setdefault(phone, set()).add("*-" * preceded + phone + (following and following + "*"))
    return [(f"C-{phone}", tuple(sorted(globs[phone]))) for phone in sorted(globs)]


def _field_questions(field: Field) -> Iterator[Question]:
    numbers = field.numbers
    yield from number_questions(field.name, field.before, field.after, numbers)
    for value in sorted(field.values.difference(numbers))[:_MOST_VALUES]:
        yield f"{field.name}=={value}", (field.before + value + field.after,)


def _class_questions(fields: list[Field], phones: set[str]) -> Iterator[Question]:
    """For the fields that hold phones, with each phone's sound guessed from its name."""
    pauses = tuple(filter(is_pause, sorted(phones)))
    sounds = guess_sounds(phones.difference(pauses))
    for field in fields:
        if not field.numbers and 2 * len(field.values & phones) > len(field.values):
            held = {name: ipa for name, ipa in sounds.items() if name in field.values}
            classes = phone_classes(held, tuple(sorted(field.values.difference(sounds))))
            yield from class_questions(field.name, field.before, field.after, classes)


def _field_factor(field: Field) -> Factor:
    written = "".join(field.numbers)
    signs = "-" * ("-" in written) + r"\d" + r"\." * ("." in written)
    return Factor(field.name, field.before + (r"(\d+)" if signs == r"\d" else f"([{signs}]+)") + field.after)


def _factor_questions(factor: Factor, contexts: tuple[str, ...]) -> Iterator[Question]:
    before, _, after = factor.parts()
    numbers = factor.read(contexts)
    values, rows = np.unique(numbers, return_index=True)
    spelt = []
    for value, row in zip(values[~np.isnan(values)], rows, strict=False):
        # A glob must spell the number as the labels do: 1.50, 07.
        plain = np.format_float_positional(value, trim="-")
        forms = [plain, *(f"{value:.{places}f}" for places in range(1, 7)), *map(plain.zfill, range(2, 5))]
        lead, trail = (before.rpartition("*")[2], after.partition("*")[0])
        spelt.append(next((form for form in forms if lead + form + trail in contexts[row]), plain))
    return number_questions(factor.name, before, after, spelt)
