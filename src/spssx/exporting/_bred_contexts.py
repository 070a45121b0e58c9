"""New contexts, bred from recorded ones, for a model to be asked about."""

import re
from collections.abc import Sequence

import numpy as np

from spssx._arrays import Ints
from spssx.voice._label import is_pause, phone_span

# A part of a child comes from its first parent, from another context of the same phone, or from any phone's.
_SAME_PARENT, _SAME_PHONE = 0.35, 0.8


def breed_contexts(seeds: Sequence[str], count: int) -> list[str]:
    """The seeds and about `count` others, each with the left, the right and the prosody of different seeds.

    The prosody is what follows the first slash. It is cut once more, at a slash, between two parents.
    """
    rng = np.random.default_rng(0)
    lefts, phones, rights, prosodies = zip(*map(_parts, seeds), strict=True)
    _, kinds, sizes = np.unique(phones, return_inverse=True, return_counts=True)
    by_kind, starts = np.argsort(kinds, kind="stable"), np.cumsum(sizes) - sizes
    spoken = np.array([not is_pause(phone) for phone in phones])
    weights = sizes[kinds] ** -0.3  # rare phones get more than their share
    first = rng.choice(len(seeds), count, p=weights / weights.sum())

    def parents(any_phone: bool) -> list[int]:
        chance, other = rng.random(count), rng.integers(len(seeds), size=count)
        kin: Ints = by_kind[starts[kinds[first]] + rng.integers(sizes[kinds[first]])]
        strange = any_phone & (chance > _SAME_PHONE) & spoken[first] & spoken[other]
        return np.where(chance < _SAME_PARENT, first, np.where(strange, other, kin)).tolist()

    cuts = rng.integers(max(map(len, prosodies)) + 1, size=count).tolist()
    draws = zip(first.tolist(), *map(parents, (True, True, False, False)), cuts, strict=True)
    children = (
        "/".join([lefts[left] + phones[own] + rights[right], *prosodies[head][:cut], *prosodies[tail][cut:]])
        for own, left, right, head, tail, cut in draws
    )
    return list(dict.fromkeys([*seeds, *children]))


def likely_neighbours(contexts: Sequence[str]) -> Ints:
    """For each context, the rows of two that could come before and after it, (contexts, 2)."""
    lefts, phones, rights, _ = zip(*map(_parts, contexts), strict=True)
    by_phone = {phone: row for row, phone in reversed(list(enumerate(phones)))}
    names = "|".join(map(re.escape, sorted(by_phone, key=len, reverse=True)))
    ending, starting = re.compile(rf"(?<![^\W_])({names}).$"), re.compile(rf"^.({names})(?![^\W_])")
    before, after = (
        [found[1] if (found := pattern.search(side)) else "" for side in sides]
        for pattern, sides in ((ending, lefts), (starting, rights))
    )
    rows = range(len(contexts))[::-1]  # the first wins, and the recorded contexts come first
    ends = {(phones[row], after[row]): row for row in rows}
    starts = {(before[row], phones[row]): row for row in rows}
    return np.array(
        [
            (
                ends.get((left, own), by_phone.get(left, row)),
                starts.get((own, right), by_phone.get(right, row)),
            )
            for row, (left, own, right) in enumerate(zip(before, phones, after, strict=True))
        ]
    )


def _parts(context: str) -> tuple[str, str, str, list[str]]:
    start, end = phone_span(context)
    right, *prosody = context[end:].split("/")
    return context[:start], context[start:end], right, prosody
