from itertools import product

import numpy as np
import pytest

from spssx._core import text_search

OUTSIDE, ANYWHERE = -1, -2
COLUMNS, COSTS = np.array([0, 1, 2, 0, 1, 0]), np.array([0.2, np.inf, np.inf, 0.5, np.inf, 0.1])


def score_of(path, scores, frame_costs, start):
    """Straight from the header's words."""
    total = sum(
        frame[-1 if state == OUTSIDE else COLUMNS[state]] for frame, state in zip(scores, path, strict=True)
    )
    for before, state, cost in zip([start, *path], path, frame_costs, strict=False):
        if (before == OUTSIDE) != (state == OUTSIDE):
            total -= COSTS[max(before, state)] + cost
        elif (
            before != ANYWHERE
            and state - before not in (0, 1)
            and (state - before != 2 or COSTS[state - 1] > 9)
        ):
            return -np.inf
    return total


@pytest.mark.parametrize(("seed", "start"), [(0, OUTSIDE), (1, OUTSIDE), (2, 0), (3, 2), (4, 5)])
def test_following_finds_the_best_of_all_paths(seed, start):
    rng = np.random.default_rng(seed)
    scores, frame_costs = 2 * rng.standard_normal((4, 4)), rng.random(4) / 2
    best = max(score_of(path, scores, frame_costs, start) for path in product(range(-1, 6), repeat=4))
    path = text_search.follow(scores, COLUMNS, COSTS, frame_costs, start).tolist()
    assert score_of(path, scores, frame_costs, start) == pytest.approx(best, abs=1e-5)


def test_locating_finds_where_a_stretch_of_a_long_text_ends():
    columns = np.random.default_rng(0).integers(0, 30, 5000)
    scores = np.eye(30)[np.repeat(columns[3000:3040], 3)]
    assert text_search.locate(scores, columns, np.full(5000, np.inf)) == 3039


def test_a_column_outside_the_scores_is_refused():
    with pytest.raises(ValueError, match=r"columns\[2\]"):
        text_search.locate(np.zeros((3, 2)), COLUMNS, COSTS)
