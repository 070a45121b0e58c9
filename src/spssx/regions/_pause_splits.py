"""Keeps a hard tree from telling pauses by a count.

A pause has no place in a phrase, so it answers no to "place <= 17?". So do the phones of a phrase longer
than any that was heard, and a tree that found its pauses that way would speak them as pauses.
"""

from collections.abc import Sequence

import numpy as np

from spssx._arrays import Bools, Ints
from spssx.regions._hard_tree import HardTree
from spssx.voice._contexts import Contexts

_LEAST_PAUSES = 0.9  # of the phones that answer no


def asking_for_pauses(tree: HardTree, contexts: Contexts, names: Sequence[str]) -> HardTree:
    """The tree with "is it a pause?" wherever a threshold does no more than that; itself if there is none."""
    pauses, mended = contexts.pauses, HardTree(tree.question.copy(), tree.no.copy(), tree.yes.copy())

    def says_yes(question: int, rows: Ints) -> Bools:
        return (contexts.answers[rows, question // 64] >> np.uint64(question % 64)) & np.uint64(1) > 0

    bits = np.bitwise_and.reduce(contexts.answers[pauses]) & ~np.bitwise_or.reduce(contexts.answers[~pauses])
    of_pauses = np.flatnonzero(np.unpackbits(bits.view(np.uint8), count=len(names), bitorder="little"))
    pending = [(0, np.arange(len(pauses)))] if len(tree.question) and len(of_pauses) else []
    while pending:
        node, rows = pending.pop()
        if node < 0 or pauses[rows].all() or not pauses[rows].any():
            continue
        yes = says_yes(question := int(tree.question[node]), rows)
        by_count = "<=" in names[question] and not pauses[rows[yes]].any()
        if by_count and pauses[rows[~yes]].mean() >= _LEAST_PAUSES:
            mended.question[node], mended.no[node], mended.yes[node] = (
                of_pauses[0],
                tree.yes[node],
                tree.no[node],
            )
        else:
            pending += [(tree.yes[node], rows[yes]), (tree.no[node], rows[~yes])]
    return tree if np.array_equal(mended.question, tree.question) else mended
