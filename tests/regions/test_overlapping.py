import numpy as np
import pytest

from spssx.regions._hard_tree import HardTree
from spssx.regions._moments import Moments
from spssx.regions._overlapping import OverlappingRegions
from spssx.regions._overlapping_growth import Growth
from spssx.voice._questions import QuestionSet

CONTEXTS = QuestionSet(["a", "b", "c"], [("*a*",), ("*b*",), ("*c*",)]).ask(
    ["x", "a", "b", "ab", "c", "ac", "bc", "abc"]
)
STUMP = HardTree(*np.array([[2], [~0], [~1]], np.int32))
NESTED = HardTree(*np.array([[0, 1], [~2, ~0], [1, ~1]], np.int32))
LEAF = HardTree(*np.empty((3, 0), np.int32))


def test_each_state_is_in_one_leaf_of_each_of_its_trees():
    members = OverlappingRegions((NESTED, *[LEAF] * 4, STUMP, STUMP, *[LEAF] * 3)).memberships(
        CONTEXTS[np.array([0, 7])]
    )
    assert members.starts.tolist() == list(range(0, 21, 2))
    assert members.regions.tolist() == [2, 7, 3, 9, 4, 11, 5, 12, 6, 13, 1, 8, 3, 10, 4, 11, 5, 12, 6, 13]


def test_parents_follow_the_trees_and_come_after_their_children():
    assert OverlappingRegions((NESTED, LEAF, STUMP)).parents().tolist() == [6, 6, 7, -1, 8, 8, 7, -1, -1]


def test_boosting_finds_each_question_of_an_additive_effect():
    contexts = CONTEXTS[np.arange(400) % 8]
    values = contexts.dense() @ np.array([[1.0], [4.0], [2.0]])
    moments = Moments(np.ones_like(values), values, np.zeros_like(values))
    trees = Growth(leaves=2, question_share=1).boosted(contexts.answers, moments, 3, 1.0, seed=0)
    assert [tree.question.tolist() for tree in trees] == [[1], [2], [0]]


def test_stored_regions_must_cover_every_state():
    with pytest.raises(ValueError, match="no regions"):
        OverlappingRegions((STUMP,)).memberships(CONTEXTS)
