"""The questions for labels made from text."""

from collections import Counter
from collections.abc import Iterator, Sequence

from spssx._core.text import KEYS, MARKS, PAUSE, SENTENCE_ENDS, UNDEFINED, ipa_of
from spssx._progress import track
from spssx.corpus._questions._phone_classes import class_questions, phone_classes
from spssx.corpus._questions._thresholds import Question, number_questions
from spssx.voice._factor import Factor
from spssx.voice._label import phone_of
from spssx.voice._questions import QuestionSet

_PLACES = {"C": ("*-", "+*"), "L": ("*^", "-*"), "R": ("*+", "=*"), "LL": ("", "^*"), "RR": ("*=", "@*")}
_MARK_CLASSES = {"any": MARKS[1:], "inner": MARKS[1 : -len(SENTENCE_ENDS)], "final": SENTENCE_ENDS}
_NAMED_WORDS = 40
_LONGEST_SYLLABLE = 7
_AT_ONCE = 5000  # contexts


def text_questions(contexts: Sequence[str]) -> QuestionSet:
    phones = sorted({phone_of(context) for context in contexts} - {PAUSE})
    classes = phone_classes({name: ipa_of(name) for name in phones}, (PAUSE, UNDEFINED))
    classes = {name: (name,) for name in [*phones, PAUSE, UNDEFINED]} | classes
    questions = [q for place, ends in _PLACES.items() for q in class_questions(place, *ends, classes)]
    factors = []
    for name, before, after in (("hs", "*@", "_*"), ("hsb", "*_", f"/{KEYS[0]}:*")):
        questions += number_questions(name, before, after, map(str, range(1, _LONGEST_SYLLABLE + 1)))
        factors.append(Factor(name, rf"{before}(\d+){after}"))

    fields: Counter[str] = Counter()
    firsts = range(0, len(contexts), _AT_ONCE)
    for first in track(firsts, "Making questions (of the text)", len(firsts)):
        for context in contexts[first : first + _AT_ONCE]:
            fields.update(context.split("/")[1:-1])
    values: dict[str, list[str]] = {key: [] for key in KEYS}
    for field, _ in sorted(fields.items(), key=lambda item: (-item[1], item[0])):
        key, _, value = field.partition(":")
        values[key].append(value)
    for key, seen in values.items():
        before, after = f"*/{key}:", "/*"
        if len(numbers := [value for value in seen if value.isdigit()]) > 1:
            questions += number_questions(key, before, after, numbers)
            factors.append(Factor(key, rf"{before}(\d+){after}"))
        elif len(seen) > 1:
            questions += _word_questions(key, before, after, seen)
    unique = {patterns: name for name, patterns in reversed(questions)}
    return QuestionSet(reversed(unique.values()), reversed(unique), factors)


def _word_questions(key: str, before: str, after: str, seen: list[str]) -> Iterator[Question]:
    """For a field whose values are words; `seen` has the commonest first."""
    if key == "vo":
        vowels = {name: ipa_of(name) for name in seen if name != UNDEFINED}
        yield from class_questions(key, before, after, phone_classes(vowels, ()))
    elif not set(seen).isdisjoint(MARKS):
        yield from class_questions(key, before, after, _MARK_CLASSES)
    # Last, so that a tie goes to a class, which also covers values that training never met.
    classes = {value: (value,) for value in (seen[:_NAMED_WORDS] if key == "id" else seen)}
    yield from class_questions(key, before, after, classes)
