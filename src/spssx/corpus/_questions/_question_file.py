"""Question files, as HTS and Merlin write them."""

import os
import re
from collections.abc import Iterable

from spssx._errors import InputError, log
from spssx._text_file import read_lines
from spssx.voice._factor import Factor
from spssx.voice._questions import QuestionSet

_LINE = re.compile(r"""(?i:(C?QS))\s+(["“][^"”]+["”]|'[^']+'|[^\s{"]+)\s*\{(.*)\}(?:\s*(?:#|//).*)?""")
_PATTERN = re.compile(r""""([^"]+)"(?=\s*(?:,|$))|([^,]+)""")


def read_questions(path: str | os.PathLike[str]) -> QuestionSet:
    return parse_questions(read_lines(path), str(path))


def parse_questions(lines: Iterable[str], where: str) -> QuestionSet:
    questions: dict[str, tuple[str, ...]] = {}
    factors: list[Factor] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        # TR, RO and TB are the clustering commands that share a file with the questions in HTS recipes.
        if not line or re.match(r"#|//|(TR|RO|TB)\s", line):
            continue
        at = f"{where}, line {number}"
        if not (found := _LINE.fullmatch(line)):
            raise InputError(f'{at}: expected QS "name" {{pattern,...}} or CQS, not {line[:60]!r}.')
        name = re.sub(r"\s", "_", found[2].strip("\"'“”"))
        patterns = [_as_glob(pattern, name) for pattern in _split(found[3], at)]
        if found[1].upper() == "CQS":
            factors.append(_factor(name, patterns, at))
            continue
        if questions.get(name, tuple(patterns)) != tuple(patterns):
            log.warning(
                "%s: an earlier question is also named '%s'; this one is '%s#%d'.", at, name, name, number
            )
            name = f"{name}#{number}"
        questions[name] = tuple(patterns)
    if not questions and not factors:
        raise InputError(f"{where} holds no questions.")
    try:
        return QuestionSet(questions, questions.values(), factors)
    except ValueError as error:
        raise InputError(f"{where}: {error}; remove some.") from None


def _split(listed: str, at: str) -> list[str]:
    pieces = _PATTERN.findall(",".join(piece.strip() for piece in listed.split(",")))
    patterns = [quoted or bare for quoted, bare in pieces]
    if not patterns:
        raise InputError(f"{at}: the question has no patterns.")
    for pattern in patterns:
        if " " in pattern or not pattern.isprintable():
            raise InputError(f"{at}: no context can match {pattern[:60]!r}; separate patterns with commas.")
    return patterns


def _as_glob(pattern: str, name: str) -> str:
    """Merlin leaves the stars out. A delimiter at either end shows that a pattern is such a fragment."""
    ends = pattern[0] + pattern[-1]
    if "*" in pattern or (ends.replace("?", "a").isalnum() and not _has_number_group(pattern)):
        return pattern
    return f"{pattern}*" if name.startswith("LL-") else f"*{pattern}*"


def _factor(name: str, patterns: list[str], at: str) -> Factor:
    factor = Factor(name, patterns[0])
    if len(patterns) > 1:
        raise InputError(f"{at}: a CQS question takes one pattern.")
    try:
        factor.parts()
    except ValueError as error:
        raise InputError(f"{at}: the CQS pattern {error}.") from None
    return factor


def _has_number_group(pattern: str) -> bool:
    try:
        return bool(Factor("", pattern).parts())
    except ValueError:
        return False
