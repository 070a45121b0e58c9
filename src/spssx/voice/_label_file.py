"""HTS label files and HTK master label files."""

import os
import re
from collections.abc import Iterable

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx._text_file import read_lines
from spssx.voice._label import MAX_CONTEXT_LENGTH, MAX_PHONES, Label

TICKS_PER_SECOND = 10_000_000
_LONGEST_SECONDS = 36_000
_ROUNDING_SECONDS = 0.001
_TIME = re.compile(r"(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_JOINED_TIMES = re.compile(r"[\d.]+[,;][\d.]+[,;]")
_STATE = re.compile(r"\[(\d{1,2})\]$", re.ASCII)
_MASTER_HEADER = "#!MLF!#"

_Row = tuple[int, list[str]]  # a line's number and its columns


def read_label(path: str | os.PathLike[str]) -> Label:
    return parse_label(read_lines(path), str(path))


def parse_label(lines: Iterable[str], where: str, first_line: int = 1) -> Label:
    rows = [(number, columns) for number, line in enumerate(lines, first_line) if (columns := line.split())]
    if rows and rows[0][1] == [_MASTER_HEADER]:
        if sum(columns[0].startswith('"') for _, columns in rows) > 1:
            raise InputError(f"{where} is a master label file of several utterances; one label is needed.")
        rows = rows[2:]
    rows = [row for row in _from_xlabel(rows) if not _is_remark(row[1])]
    if not rows:
        raise InputError(f"{where} holds no phones.")
    timed = len(rows[0][1]) > 1
    for number, columns in rows:
        if problem := _problem(columns, timed):
            raise InputError(f"{where}, line {number}: {problem}")
    contexts, states = _join_states([columns[2 * timed] for _, columns in rows], rows, where)
    if len(contexts) > MAX_PHONES:
        raise InputError(
            f"{where} has {len(contexts):,} phones; split it into parts of at most {MAX_PHONES:,}."
        )
    times = _seconds(rows, where) if timed else None
    if times is None or states == 1:
        return Label(contexts, times)
    bounds = np.column_stack([times[:, 0].reshape(-1, states), times[states - 1 :: states, 1]])
    return Label(contexts, bounds[:, [0, -1]], bounds)


def format_label(label: Label) -> str:
    if label.times is None:
        return "".join(f"{context}\n" for context in label.contexts)
    ticks = np.rint(np.asarray(label.times, float) * TICKS_PER_SECOND).astype(np.int64).tolist()
    return "".join(f"{start} {end} {c}\n" for (start, end), c in zip(ticks, label.contexts, strict=True))


def read_master_labels(
    path: str | os.PathLike[str], errors: dict[str, str] | None = None
) -> dict[str, Label]:
    """Each utterance's label by name. A malformed one raises, or is noted in `errors` if that is given."""
    lines = [line.strip() for line in read_lines(path)]
    starts = [i for i, line in enumerate(lines) if len(line) > 2 and line[0] == line[-1] == '"']
    if not starts or any(line and not line.startswith("#") for line in lines[: starts[0]]):
        raise InputError(
            f'{path} is not a master label file: a name such as "*/one.lab" must open each label.'
        )
    labels: dict[str, Label] = {}
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        name = os.path.splitext(re.split(r"[/\\]", lines[start][1:-1])[-1])[0].lstrip("*")
        try:
            if name in labels:
                raise InputError(f"{path}, line {start + 1}: '{name}' has a second label; remove one.")
            labels[name] = parse_label(lines[start + 1 : end], str(path), start + 2)
        except InputError as error:
            if errors is None:
                raise
            labels.pop(name, None)
            errors[name] = str(error)
    return labels


def _is_remark(columns: list[str]) -> bool:
    # "#^#-a+b" is a context whose pauses are written "#".
    return columns == ["."] or (columns[0][0] == "#" and not re.match(r"#[-^+~]\S*[-+]", columns[0]))


def _from_xlabel(rows: list[_Row]) -> list[_Row]:
    """Festival writes a header, a lone `#`, then `end colour phone`; this makes that `start end phone`."""
    mark = next((i for i, (_, columns) in enumerate(rows[:20]) if columns == ["#"]), len(rows))
    body = rows[mark + 1 :]
    if len(body) < 2 or not all(len(columns) > 2 and columns[1] == body[0][1][1] for _, columns in body):
        return rows
    starts = ["0.0", *(columns[0] for _, columns in body)]
    return [
        (number, [start, columns[0], columns[2]])
        for start, (number, columns) in zip(starts, body, strict=False)
    ]


def _problem(columns: list[str], timed: bool) -> str | None:
    if len(columns) > 1 and not (
        len(columns) > 2 and _TIME.fullmatch(columns[0]) and _TIME.fullmatch(columns[1])
    ):
        return f"expected 'context' or 'start end context', not {' '.join(columns)[:60]!r}."
    if timed != (len(columns) > 1):
        return "some lines have times and some have none; give times on all lines or on none."
    context = columns[2 * timed]
    if len(context) > MAX_CONTEXT_LENGTH:
        return f"the context is longer than {MAX_CONTEXT_LENGTH:,} characters."
    if not context.isprintable():
        return f"the context holds an invisible character: {context[:60]!r}."
    if _JOINED_TIMES.match(context):
        return "separate the start, the end and the context with spaces or tabs."
    return None


def _join_states(contexts: list[str], rows: list[_Row], where: str) -> tuple[tuple[str, ...], int]:
    """One context a phone, and the number of lines that each phone took."""
    if not any(context[-1] == "]" and _STATE.search(context, 1) for context in contexts):
        return tuple(contexts), 1
    states = max(1, *(int(found[1]) - 1 for context in contexts if (found := _STATE.search(context))))
    phones = [context.rpartition("[")[0] or context for context in contexts[::states]]
    for i in range(len(phones) * states):
        if i >= len(contexts) or contexts[i] != f"{phones[i // states]}[{i % states + 2}]":
            number = rows[min(i, len(rows) - 1)][0]
            raise InputError(
                f"{where}, line {number}: state [{i % states + 2}] of a phone is missing; "
                f"each phone needs the states [2] to [{states + 1}], in order."
            )
    return tuple(phones), states


def _seconds(rows: list[_Row], where: str) -> Floats | None:
    written = [time.replace(",", ".") for _, columns in rows for time in columns[:2]]
    times = np.array([float(time) for time in written]).reshape(-1, 2)
    if not times.any():
        return None
    if times.max() > _LONGEST_SECONDS or all(time.isdigit() for time in written):
        times /= TICKS_PER_SECOND
    if not _ROUNDING_SECONDS * len(rows) < times.max() <= _LONGEST_SECONDS:
        raise InputError(
            f"{where} would last {times.max():g} s. Write times in units of 100 ns, or in decimal seconds."
        )
    backwards = times[:, 1] < times[:, 0]
    backwards[1:] |= (times[1:, 0] < times[:-1, 1] - _ROUNDING_SECONDS) | (times[1:] < times[:-1]).any(1)
    if backwards.any():
        raise InputError(
            f"{where}, line {rows[backwards.argmax()][0]}: the times run backwards; correct them."
        )
    return times
