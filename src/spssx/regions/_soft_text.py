"""A soft tree as indented text."""

from collections.abc import Sequence

import numpy as np

from spssx._arrays import Floats
from spssx.regions._soft_questions import describe
from spssx.regions._soft_tree import SoftTree

_SHOWN_DIMENSIONS = 4


def tree_text(tree: SoftTree, means: Floats, names: Sequence[str]) -> str:
    """For a tree that asks of factors alone. "and" marks a further split of the same node."""
    mean_of = dict(zip(tree.leaf_nodes.tolist(), means, strict=True))
    lines = []
    # A stack, since a tree may be deeper than Python's recursion limit.
    waiting = [(0, 0, "", "")]
    while waiting:
        node, turn, head, indent = waiting.pop()
        if node in mean_of:
            shown = [f"{value:.4g}" for value in mean_of[node][:_SHOWN_DIMENSIONS]]
            lines.append(head + " ".join(shown + ["..."] * (means.shape[1] > _SHOWN_DIMENSIONS)))
            continue
        splits = np.flatnonzero(tree.parent == node).tolist()
        split = splits[turn]
        name, shape = names[tree.factor[split]], int(tree.question[split])
        lines.append(f"{head}{describe(name, tree.low[split], tree.high[split], shape)}?")
        if turn + 1 < len(splits):
            waiting.append((node, turn + 1, indent + "and ", indent))
        waiting.append((2 * split + 1, 0, indent + "`- no: ", indent + "   "))
        waiting.append((2 * split + 2, 0, indent + "|- yes: ", indent + "|  "))
    return "\n".join(lines)
