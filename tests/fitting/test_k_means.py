import numpy as np

from spssx.fitting._polynomial._k_means import split_clusters


def test_separate_groups_are_found():
    rng = np.random.default_rng(0)
    truth = rng.integers(4, size=200)
    points = np.array([[0, 0], [0, 10], [40, 0], [40, 10]])[truth] + rng.normal(size=(200, 2))
    found = split_clusters(points, rng.uniform(1, 5, 200), np.zeros(200, int), 4)
    assert len(set(found)) == len(set(zip(found, truth, strict=True))) == 4


def test_clusters_never_cross_the_first_partition():
    rng = np.random.default_rng(1)
    first = np.arange(300) % 3
    found = split_clusters(rng.normal(size=(300, 5)), np.ones(300), first, 41)
    assert set(found) == set(range(41))
    assert len(set(zip(found, first, strict=True))) == 41


def test_equal_points_stay_together():
    points = np.array([[0.1], [0.1], [0.1], [7.0]])
    found = split_clusters(points, np.array([1.0, 2, 3, 1]), np.zeros(4, int), 4)
    assert found[0] == found[1] == found[2] != found[3]
