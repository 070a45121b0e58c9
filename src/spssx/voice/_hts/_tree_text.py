"""The text form of trees: `QS` lines, then for each state `{*}[2]` and rows of `id question no yes`."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from spssx.regions._hard_tree import HardTree
from spssx.voice._questions import QuestionSet

# Each distinct question, by name and patterns, with its number among all those of the voice.
Numbering = dict[tuple[str, tuple[str, ...]], int]

_TREE_START = re.compile(r"^[ \t]*\{([^{}\n]*)\}\[(\d{1,4})\][^\s]*", re.MULTILINE)
_PATTERN = re.compile(r""""([^"]*)"|'([^']*)'|([^\s,]+)""")
_FIRST_STATE = 2  # HTK's state 1 emits nothing


def parse_patterns(text: str) -> tuple[str, ...]:
    return tuple(map("".join, _PATTERN.findall(text)))


def format_patterns(patterns: Iterable[str]) -> str:
    # The format has no escapes, so a pattern with both kinds of quote lets any character stand for one.
    return ",".join(
        f"'{p}'" if '"' in p and "'" not in p else '"' + p.replace('"', "?") + '"' for p in patterns
    )


def parse_trees(text: str, count: int, numbering: Numbering) -> list[tuple[HardTree, list[int]]]:
    """Each tree, and which distribution each of its leaves names, counted from 0. Adds to `numbering`."""
    head, *pieces = _TREE_START.split(text)
    questions: dict[str, int] = {}
    for line in filter(str.strip, head.split("\n")):
        keyword, name, rest = [*line.strip().split(None, 2), "", ""][:3]
        if keyword != "QS" or rest[:1] + rest[-1:] != "{}" or not (patterns := parse_patterns(rest[1:-1])):
            raise ValueError(f"{line[:40]!r} is not a question")
        name = _unquoted(name)
        questions.setdefault(name, numbering.setdefault((name, patterns), len(numbering)))
    if any(parse_patterns(patterns) != ("*",) for patterns in pieces[::3]):
        raise ValueError("a tree serves only some phones, which spssx does not read")
    if list(map(int, pieces[1::3])) != list(range(_FIRST_STATE, _FIRST_STATE + count)):
        raise ValueError(f"there should be {count} trees, for the states from {_FIRST_STATE} up")
    return [_parse_tree(body.split(), questions) for body in pieces[2::3]]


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


def _parse_tree(words: list[str], questions: dict[str, int]) -> tuple[HardTree, list[int]]:
    nodes: list[tuple[int, int, int]] = []
    leaves: list[int] = []
    if len(words) == 1:
        leaves.append(_leaf_number(words[0]))
    elif words[:1] + words[-1:] != ["{", "}"] or len(words) % 4 != 2:
        raise ValueError("a tree's rows are not `id question no yes` between braces")
    else:
        rows = {int(words[at]): words[at + 1 : at + 4] for at in range(1, len(words) - 1, 4)}
        # Numbering the nodes as they are reached from the root, each once, leaves no way to loop.
        reached = [0]
        for node in reached:
            if node not in rows:
                raise ValueError(f"node {node} is missing, or is reached twice")
            name, *children = rows.pop(node)
            if (question := questions.get(_unquoted(name))) is None:
                raise ValueError(f"the question {name[:40]!r} is not defined")
            links = []
            for child in children:
                inner = child.removeprefix("-").isdecimal()
                links.append(len(reached) if inner else ~len(leaves))
                (reached if inner else leaves).append(int(child) if inner else _leaf_number(child))
            nodes.append((question, links[0], links[1]))
    return HardTree(*np.array(nodes, np.int32).reshape(-1, 3).T.copy()), leaves


def _leaf_number(name: str) -> int:
    name = _unquoted(name)
    digits = name[len(name.rstrip("0123456789")) :]
    if not 0 < len(digits) < 10 or int(digits) < 1:
        raise ValueError(f"the leaf {name[:40]!r} has no number")
    return int(digits) - 1


def _unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] and word[0] in "\"'" else word


def _distinct_names(questions: QuestionSet, used: list[int]) -> dict[int, str]:
    """Names that an engine reads as one word, and tells apart."""
    names: dict[str, int] = {}
    for question in used:
        name = re.sub(r"""[\s\0-\x1f"',{}]""", "_", questions.names[question][:100]) or "_"
        while name in names:
            name += f"_{question}"
        names[name] = question
    return {question: name for name, question in names.items()}
