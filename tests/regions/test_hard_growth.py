import numpy as np
import pytest
from scipy.special import xlogy
from scipy.stats import norm

from spssx.regions._hard_growth import grow_tree, pruned
from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments
from spssx.regions._regressor import packed


def case(seed, size, gaps=False, samples=150, questions=14):
    """Answers, and five frames for each sample; with `gaps`, whether a value is there depends on them too."""
    rng = np.random.default_rng(seed)
    answers = rng.random((samples, questions)) < rng.uniform(0.1, 0.9, questions)
    answers[:, 3], answers[:, 5], answers[:, 6] = ~answers[:, 2], True, False
    effects = rng.normal(size=(questions, size)) * rng.uniform(0, 1, (questions, 1)) ** 3
    noise = rng.normal(size=(samples, 5, size)) * np.where(answers[:, :1, None], 0.2, 1)
    frames = (answers @ effects)[:, None] + noise
    if gaps:
        frames[rng.random(frames.shape) < np.where(answers[:, 1:2, None], 0.9, 0.2)] = np.nan
    return answers, frames


def moments_of(frames, gaps):
    masked = np.ma.masked_invalid(frames)
    count = masked.count(axis=1)
    return Moments(
        count if gaps else count[:, :1], masked.mean(axis=1).filled(0), masked.var(axis=1).filled(0)
    )


def likelihood(frames, floor, tied, gaps):
    rows = frames.reshape(-1, frames.shape[2])
    present = np.isfinite(rows).sum(axis=0)
    mean = np.nansum(rows, axis=0) / np.maximum(present, 1)
    variance = floor if tied else np.maximum(np.nansum((rows - mean) ** 2, 0) / np.maximum(present, 1), floor)
    total = -np.nansum((rows - mean) ** 2 / variance + np.log(2 * np.pi * variance)) / 2
    return total + gaps * sum(xlogy(n, n / len(rows)).sum() for n in (present, len(rows) - present))


def brute_force(answers, frames, floor, gaps, tied=False, mdl_factor=1.0, min_occupancy=0, max_leaves=None):
    """The leaves, as sets of samples, from trying every question on the frames themselves."""
    size = frames.shape[2]
    least = mdl_factor * size * (2 - tied + gaps) / 2 * np.log(5 * len(frames))

    def best_split(rows):
        options, whole = [(least, None)], likelihood(frames[rows], floor, tied, gaps)
        for said in answers[rows].T:
            sides = rows[said], rows[~said]
            if 5 * min(map(len, sides)) >= max(min_occupancy, 1):
                options.append((sum(likelihood(frames[s], floor, tied, gaps) for s in sides) - whole, sides))
        return *max(options, key=lambda option: option[0]), rows

    leaves = [best_split(np.arange(len(frames)))]
    while leaves[-1][1] is not None and len(leaves) != max_leaves:
        leaves += map(best_split, leaves.pop()[1])
        leaves.sort(key=lambda leaf: leaf[0])
    return {frozenset(rows.tolist()) for *_, rows in leaves}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "size, floor, gaps, options",
    [
        (1, 0.01, False, {}),
        (3, 0.6, False, {"mdl_factor": 0.5}),
        (5, 0.01, False, {"min_occupancy": 60}),
        (50, 0.3, False, {"mdl_factor": 0.7}),
        (3, 0.05, True, {"mdl_factor": 0.5}),
        (1, 0.05, True, {"min_occupancy": 25}),
        (4, 0.8, False, {"tied": True}),
        (4, 0.8, False, {"tied": True, "max_leaves": 5}),
        (2, 0.01, False, {"max_leaves": 4}),
    ],
    ids=str,
)
def test_trees_equal_those_of_a_brute_force_grower(both_paths, seed, size, floor, gaps, options):
    answers, frames = case(seed, size, gaps)
    floor, bits = floor * np.linspace(1, 1.5, size), packed(answers)
    tree = grow_tree(
        bits, moments_of(frames, gaps), floor, frames=np.full(150, 5.0) if gaps else None, **options
    )
    inner = len(tree.question)
    assert sorted([0, *tree.no, *tree.yes]) == list(range(-inner - 1, inner))
    leaf = tree.leaf_of(bits)
    found = {frozenset(np.flatnonzero(leaf == each).tolist()) for each in range(tree.leaves)}
    assert len(found) > 2
    assert found == brute_force(answers, frames, floor, gaps, **options)
    assert not {3, 5, 6} & set(tree.question.tolist())


def test_a_split_is_made_exactly_when_its_gain_pays_for_it(both_paths):
    answers, frames = case(0, 3, questions=70)
    answers[:, :69] = False
    gain = sum(
        sign * norm.logpdf(part, part.mean(axis=(0, 1)), part.std(axis=(0, 1))).sum()
        for sign, part in [(1, frames[answers[:, 69]]), (1, frames[~answers[:, 69]]), (-1, frames)]
    )
    even, arrays = gain / (3 * np.log(750)), (packed(answers), moments_of(frames, False), np.full(3, 1e-3))
    assert grow_tree(*arrays, mdl_factor=0.999 * even).question.tolist() == [69]
    assert grow_tree(*arrays, mdl_factor=1.001 * even).leaves == 1


@pytest.mark.parametrize("samples", [0, 1])
def test_nothing_to_divide_gives_one_leaf(samples):
    ones = np.ones((samples, 1))
    assert grow_tree(packed(ones > 0), Moments(ones, ones, ones), np.ones(1)).leaves == 1


def test_a_nan_is_located():
    answers, frames = case(0, 3)
    moments = moments_of(frames, False)
    moments.mean[7, 2] = np.nan
    with pytest.raises(ValueError, match=r"mean\[7, 2\] is nan"):
        grow_tree(packed(answers), moments, np.ones(3))


def test_pruning_keeps_the_splits_that_most_samples_reach():
    tree = HardTree(*np.array([[0, 1, 1], [1, ~0, ~2], [2, ~1, ~3]], np.int32))
    answers = np.array([[0], [2], [1], [1], [3], [3]], np.uint64)
    leaf = pruned(tree, answers, 3).leaf_of(answers)
    assert leaf[0] == leaf[1] and len({leaf[0], leaf[2], leaf[4]}) == 3
    assert pruned(tree, answers, 4) is tree
