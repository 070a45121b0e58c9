import json
import pickle
import random
import re
from fnmatch import fnmatchcase

import numpy as np
import pytest

from spssx import InputError
from spssx.corpus._questions._question_file import parse_questions, read_questions
from spssx.voice._factor import Factor
from spssx.voice._label_file import read_label
from spssx.voice._questions import QuestionSet


def globbed(questions, labels):
    """hts_engine's answers: it matches bytes, and has no [classes]."""
    globs = [[pattern.replace("[", "[[]").encode() for pattern in some] for some in questions.patterns]
    return [[any(fnmatchcase(label.encode(), glob) for glob in some) for some in globs] for label in labels]


@pytest.mark.parametrize(("alphabet", "longest"), [("ab", 5), ("a-+é[", 6), ("aaaaaaab", 30)])
def test_answers_are_those_of_plain_globbing(alphabet, longest):
    rng = random.Random(longest)

    def string(signs):
        return "".join(rng.choices(signs, k=rng.randint(0, longest)))

    def pattern():
        return rng.choice(["", "*"]) + string(alphabet + rng.choice(["", "?", "*?"])) + rng.choice(["", "*"])

    patterns = [[pattern() for _ in range(rng.randint(0, 3))] for _ in range(200)]
    questions = QuestionSet(map(str, range(200)), patterns)
    labels = [string(alphabet) + string(alphabet) for _ in range(150)]
    assert questions.ask(labels).dense().tolist() == globbed(questions, labels)


def test_a_real_question_file_is_answered_as_by_plain_globbing(arctic):
    questions = read_questions(arctic / "questions.hed")
    labels = read_label(arctic / "labels" / "arctic_a0001.lab").contexts
    assert len(questions) == 1483
    assert questions.ask(labels).dense().tolist() == globbed(questions, labels)


def test_many_stars_do_not_take_exponential_time():
    questions = QuestionSet(["q"], [["*a" * 50 + "*b"]])
    assert questions.ask(["a" * 3000, "a" * 3000 + "b"]).dense().tolist() == [[False], [True]]


def test_question_q_is_bit_q_of_the_words():
    questions = QuestionSet(map(str, range(70)), [[str(q)] for q in range(70)])
    assert questions.ask(["3", "65"]).answers.tolist() == [[8, 0], [0, 2]]


@pytest.mark.parametrize("group", [r"(\d+)", r"([-\d]+)", r"([\d\.]+)"])
def test_numbers_are_those_that_a_regular_expression_finds(group):
    rng = random.Random(0)
    fields = ["x", "7", "12", "-3", "0.25"]
    labels = ["".join(rng.choice("_@") + rng.choice(fields) for _ in range(5)) for _ in range(300)]
    expected = [float(found[1]) if (found := re.search(f"@{group}_", label)) else np.nan for label in labels]
    numbers = QuestionSet([], [], [Factor("n", f"*@{group}_*")]).ask(labels).numbers
    np.testing.assert_array_equal(numbers[:, 0], expected)


def test_a_part_of_the_contexts_keeps_its_rows():
    questions = parse_questions(['QS "a" {*-a+*}', r'CQS "n" {@(\d+)}'], "q")
    contexts = questions.ask(["x-pau+a@x", "pau-a+b@1", "a-b+x@2"])
    assert contexts.pauses.tolist() == [True, False, False]
    for rows in (slice(1, 3), np.array([1, 2]), ~contexts.pauses):
        part = contexts[rows]
        assert part.labels == ("pau-a+b@1", "a-b+x@2")
        assert (part.dense().tolist(), part.numbers.tolist()) == ([[True], [False]], [[1], [2]])
        assert not part.pauses.any()
    assert contexts[:0].dense().shape == (0, 1)


def test_patterns_without_stars_are_fragments_or_whole_names():
    lines = ['QS "C-a" {-a+}', 'QS "LL-a" {a^}', 'QS "name" {a,b?}', r'CQS "n" {/A:(\d+)_}']
    questions = parse_questions(lines, "q")
    assert questions.patterns == (("*-a+*",), ("a^*",), ("a", "b?"))
    assert questions.factors == (Factor("n", r"*/A:(\d+)_*"),)


@pytest.mark.parametrize(
    "line",
    [
        'QS "v" {*-a+*,*-i+*}',
        'QS v { "*-a+*", "*-i+*" }',
        "qs\t'v'\t{*-a+*,*-i+*,}  # vowels",
        "QS “v”{*-a+*,*-i+*}",
    ],
)
def test_a_question_may_be_written_in_several_ways(line):
    assert parse_questions(["# remark", "", "TR 2", line], "q") == QuestionSet(["v"], [["*-a+*", "*-i+*"]])


def test_a_name_used_twice_keeps_both_questions(caplog):
    assert parse_questions(["QS a {*1*}", "QS a {*1*}", "QS a {*2*}"], "q").names == ("a", "a#3")
    assert "line 3" in caplog.text


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ('QS "a" {*-a+*', "expected QS"),
        ('QS "a" {}', "no patterns"),
        ('QS "a" {*-a+* *-b+*}', "commas"),
        ('CQS "a" {@x_}', "number group"),
        (r'CQS "a" {@(\d+)_(\d+)}', "number group"),
        (r'CQS "a" {@(\d+),_(\d+)}', "one pattern"),
    ],
)
def test_a_malformed_question_is_named_by_its_line(line, reason):
    with pytest.raises(InputError, match=f"my.hed, line 2: .*{reason}"):
        parse_questions(["QS ok {*}", line], "my.hed")


def test_questions_survive_json_and_a_worker_process():
    questions = parse_questions(["QS a {*é*}", r"CQS n {@(\d+)}"], "q")
    questions.ask(["é"])
    assert QuestionSet.from_json(json.loads(json.dumps(questions.to_json()))) == questions
    assert pickle.loads(pickle.dumps(questions)).ask(["é", "e"]).dense().tolist() == [[True], [False]]


@pytest.mark.parametrize(
    "damage",
    [
        {"names": []},
        {"names": "a"},
        {"patterns": ["*"]},
        {"patterns": [[1]]},
        {"factors": [["n", "@"]]},
        {"factors": 1},
    ],
)
def test_damaged_stored_questions_are_refused(damage):
    with pytest.raises(ValueError):
        QuestionSet.from_json({"names": ["a"], "patterns": [["*"]], "factors": []} | damage)
