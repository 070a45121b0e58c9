import numpy as np

from spssx.regions._hard_tree import HardTree
from spssx.regions._pause_splits import asking_for_pauses
from spssx.voice._questions import QuestionSet

QUESTIONS = QuestionSet(["C-pau", "place<=1", "place<=2"], [("*-pau+*",), ("*@1",), ("*@1", "*@2")], [])
HEARD = QUESTIONS.ask(["x-pau+x@x"] * 20 + ["x-a+x@1"] * 20 + ["x-a+x@2"] * 20 + ["x-a+x@3"])


def stump(question):
    return HardTree(*np.array([[question], [~0], [~1]], np.int32))


def test_a_phone_beyond_every_place_that_was_heard_is_not_taken_for_a_pause():
    answers = QUESTIONS.ask(["x-pau+x@x", "x-a+x@2", "x-a+x@9"]).answers
    assert stump(2).leaf_of(answers).tolist() == [0, 1, 0]
    assert asking_for_pauses(stump(2), HEARD, QUESTIONS.names).leaf_of(answers).tolist() == [0, 1, 1]


def test_a_threshold_that_divides_speech_stays():
    assert asking_for_pauses(tree := stump(1), HEARD, QUESTIONS.names) is tree
