from itertools import count

import numpy as np
import pytest

from spssx._core import tree as kernels
from spssx._progress import (
    meter,
    part,
    parts,
    report_share,
    reporting_progress,
    showing_progress,
    step,
    track,
)
from spssx._workers import Workers
from spssx.regions._hard_growth import grow_tree
from spssx.regions._moments import Moments
from spssx.regions._soft_growth import Askable, SoftRules, grow_soft_tree


def test_a_log_hears_of_a_long_step_now_and_then_with_the_time_left(capsys, monkeypatch):
    clock = count(0, 4)
    with showing_progress():
        monkeypatch.setattr("spssx._progress.time", type("Clock", (), {"monotonic": clock.__next__}))
        for round_ in (1, 2):
            list(track(range(2), f"Quick ({round_} of 2)", 2))
        list(track(range(7), "Slow", 40))
    assert capsys.readouterr().err.splitlines() == [
        "Quick",
        "Slow",
        "Slow: 7%, about 2:28 left",
        "Slow: 15%, about 2:16 left",
    ]


def test_a_step_that_is_not_announced_is_named_only_if_it_lasts(monkeypatch, capsys):
    clock = iter([0, 1, 2, 3, 15, 16])
    monkeypatch.setattr("spssx._progress.time", type("Clock", (), {"monotonic": clock.__next__}))
    with showing_progress():
        list(track(range(3), "Quick", 3, announced=False))
        list(track(range(3), "Slow", 3, announced=False))
    assert capsys.readouterr().err == "Slow: 33%, about 0:24 left\n"


def test_a_long_task_moves_its_bar_before_it_ends():
    def task(_):
        report_share(0.5)

    heard = []
    with reporting_progress(lambda step, done, total: heard.append((step, done / total))):
        list(Workers(1).map(task, range(2), "Outer"))
    assert heard == [("Outer", share) for share in (0, 0.25, 0.5, 0.75, 1)]


def test_a_listener_follows_one_of_two_steps_until_that_stands_still(monkeypatch):
    clock, heard = iter([0, 0, 0, 0.5, 0.9, 2.0, 2.1]), []
    monkeypatch.setattr("spssx._progress.time", type("Clock", (), {"monotonic": clock.__next__}))
    with reporting_progress(lambda *news: heard.append(news[:2])), meter("A", 9) as a, meter("B", 9) as b:
        for move, done in (a, 1), (b, 1), (a, 2), (b, 2), (a, 3):
            move(done)
    assert heard == [("A", 0), ("B", 0), ("A", 1), ("A", 2), ("B", 2)]


def test_parts_within_parts_move_one_bar_and_never_back():
    heard = []
    with reporting_progress(lambda _, done, total: heard.append(done / total)), step("Whole"):
        with part(0, 0.5):
            for _ in parts("ab"):
                report_share(0.5)
                report_share(0.25)
        for _ in parts("cd"):
            break
        report_share(0.75)
    assert heard == [0, 0.125, 0.25, 0.375, 0.5, 0.75, 1]


@pytest.mark.parametrize("kind", ["hard", "random"])
def test_one_tree_moves_its_bar_from_within_the_kernel(kind):
    rng, heard = np.random.default_rng(0), []
    answers, ones = rng.integers(2**63, size=(500, 1), dtype=np.uint64), np.ones((500, 1), np.float32)
    targets = rng.standard_normal((500, 1), np.float32)

    def grow(_):
        with part(0.5, 1):
            if kind == "hard":
                grow_tree(answers, Moments(ones, targets, ones), np.ones(1))
            else:
                kernels.grow_random(answers, targets, ones[:, 0], 0.5, 3, 1e-9, 0)

    # A kernel reports at most twice a second, but a new thread's first report always comes.
    with reporting_progress(lambda _, done, total: heard.append(done)):
        list(Workers(1).map(grow, [0], "Growing"))
    assert heard[0] == 0 and 0.5 <= heard[1] < 0.6 and heard[-1] == 1


def test_a_soft_tree_moves_its_bar_while_it_reads_its_questions():
    rng, heard = np.random.default_rng(0), []
    samples = Askable(rng.integers(2**63, size=(200, 1), dtype=np.uint64), 63, rng.random((200, 4)))
    moments = Moments(np.ones((200, 1)), rng.standard_normal((200, 1)), np.zeros((200, 1)))
    with reporting_progress(lambda _, done, total: heard.append(done)), step("Growing"):
        grow_soft_tree(samples, moments, SoftRules(0, max_splits=2, min_count=1))
    assert 0.51 in heard and heard[-1] == 1  # the two splits
    assert heard[:4] == [0, 0.0025, 0.005, 0.0075]  # the four factors
