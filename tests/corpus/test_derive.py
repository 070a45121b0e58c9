import random

import numpy as np

from spssx.corpus._questions._derive import training_questions
from spssx.corpus._questions._question_file import parse_questions
from spssx.voice._label_file import read_label


def answers(questions, labels):
    return dict(zip(questions.names, questions.ask(labels).dense().T.tolist(), strict=True))


def test_fields_between_the_same_delimiters_are_told_apart():
    rng = random.Random(0)
    rows = [[rng.randint(0, 3) for _ in range(5)] + [rng.randint(-2, 2)] for _ in range(200)]
    labels = ["a-b+c/A:{}_{}_{}_{}/B:{}+{}".format(*row) for row in rows]
    questions = training_questions(labels, None)
    assert questions.factor_names == ("a1", "a2", "a3", "a4", "b1", "b2")
    assert questions.ask(labels).numbers.tolist() == rows
    asked = answers(questions, labels)
    for column, name in enumerate(questions.factor_names):
        assert asked[f"{name}==1"] == [row[column] == 1 for row in rows]
        assert asked[f"{name}<=1"] == [row[column] <= 1 for row in rows]


def test_values_may_hold_punctuation_or_be_undefined():
    labels = ["x-pau+a/H:x|0", "pau-a+b/H:2|L-L%", "a-b+x/H:3|H-H%"]
    questions = training_questions(labels, None)
    assert answers(questions, labels)["h2==L-L%"] == [False, True, False]
    np.testing.assert_array_equal(questions.ask(labels).numbers, [[np.nan], [2], [3]])


def test_plain_names_get_a_question_each_and_their_classes():
    labels = ["sil", "a", "aa", "i", "s", "t"]
    asked = answers(training_questions(labels, None), labels)
    assert asked["C-a"] == [False, True, False, False, False, False]
    assert [False, True, True, True, False, False] in asked.values()


def test_given_questions_gain_thresholds_and_missing_phones():
    labels = [f"x-{phone}+x@{n}_{n / 4:.2f}/" for phone in "ab" for n in (1, 2, 25, 40)]
    given = parse_questions(["QS is-a {*-a+*}", r"CQS n {@(\d+)_}", r"CQS f {_([\d\.]+)/}"], "q")
    questions = training_questions(labels, given)
    assert questions.names[:2] == ("is-a", "C-b")
    assert answers(questions, labels)["f<=0.50"] == [True, True, False, False] * 2
    unseen = [f"x-a+x@{n}_0/" for n in range(120)]
    assert answers(questions, unseen)["n<=25"] == [n <= 25 for n in range(120)]
    assert training_questions(labels, questions) == questions


def test_the_fields_of_english_labels_are_found(arctic):
    labels = [c for path in sorted((arctic / "labels").iterdir())[:40] for c in read_label(path).contexts]
    questions = training_questions(labels, None)
    assert len(questions.factors) == 43
    numbers = questions.ask(labels).numbers[:, questions.factor_names.index("j2")]
    assert numbers.tolist() == [int(label.rpartition("+")[2].partition("-")[0]) for label in labels]
    assert answers(questions, labels)["p2-nasal"] == [
        label.partition("^")[2].partition("-")[0] in ("m", "n", "ng") for label in labels
    ]
