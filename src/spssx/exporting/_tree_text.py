"""The text form of trees: `QS` lines, then for each state `{*}[2]` and rows of `id question no yes`."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from spssx.regions._hard_tree import HardTree
from spssx.voice._questions import QuestionSet

_FIRST_STATE = 2  # HTK's state 1 emits nothing


def format_patterns(patterns: Iterable[str]) -> str:
    # The format has no escapes, so a pattern with both kinds of quote lets any character stand for one.
    return ",".join(
        f"'{p}'" if '"' in p and "'" not in p else '"' + p.replace('"', "?") + '"' for p in patterns
    )


def format_trees(trees: Sequence[HardTree], questions: QuestionSet, prefix: str) -> str:
    used = sorted({question for tree in trees for question in tree.question.tolist()})
    names = _distinct_names(questions, used)
    lines = [f"QS {names[q]} {{ {format_patterns(questions.patterns[q])} }}" for q in used] + [""] * bool(
        used
    )
    for state, tree in enumerate(trees, _FIRST_STATE):
        leaf = f"{prefix}_s{state}"
        lines.append(f"{{*}}[{state}]")
        if not len(tree.question):
            lines.append(f'   "{leaf}_1"')
            continue
        lines.append("{")
        for node, (question, *children) in enumerate(
            np.column_stack([tree.question, tree.no, tree.yes]).tolist()
        ):
            no, yes = (f'"{leaf}_{-child}"' if child < 0 else -child for child in children)
            lines.append(f"{-node:4} {names[question]} {no} {yes}")
        lines += ["}", ""]
    return "\n".join(lines) + "\n"


def _distinct_names(questions: QuestionSet, used: list[int]) -> dict[int, str]:
    """Names that an engine reads as one word, and tells apart."""
    names: dict[str, int] = {}
    for question in used:
        name = re.sub(r"""[\s\0-\x1f"',{}]""", "_", questions.names[question][:100]) or "_"
        while name in names:
            name += f"_{question}"
        names[name] = question
    return {question: name for name, question in names.items()}
