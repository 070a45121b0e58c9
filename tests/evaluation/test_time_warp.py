from itertools import product

import numpy as np
import pytest

from spssx._core import time_warp


def cost(natural, generated, path):
    return np.linalg.norm(natural - generated[path], axis=1).sum()


def allowed_paths(frames, choices, reach):
    diagonal = np.minimum(np.arange(frames), choices - 1)
    for start, advances in product(range(choices), product(range(3), repeat=frames - 1)):
        path = np.cumsum([start, *advances])
        if path[-1] < choices and (np.abs(path - diagonal) <= reach).all():
            yield path.tolist()


@pytest.mark.parametrize("seed", range(12))
def test_finds_the_cheapest_of_all_allowed_paths(both_paths, seed):
    rng = np.random.default_rng(seed)
    frames, choices, reach = rng.integers(1, 7), rng.integers(1, 10), rng.integers(0, 5)
    natural, generated = rng.normal(size=(frames, 3)), rng.normal(size=(choices, 3))
    best = min(allowed_paths(frames, choices, reach), key=lambda path: cost(natural, generated, path))
    assert time_warp.warp_time(natural, generated, reach).tolist() == best


@pytest.mark.parametrize(
    ("generated", "message"),
    [
        (np.zeros((0, 2)), "no frames"),
        (np.zeros((3, 1)), "shape"),
        ([[0, 0], [0, np.nan]], r"generated\[1, 1\]"),
    ],
)
def test_refuses_bad_arrays(generated, message):
    with pytest.raises(ValueError, match=message):
        time_warp.warp_time(np.zeros((3, 2)), generated, 2)
