from itertools import count

from spssx._progress import meter, report_share, reporting_progress, showing_progress, track
from spssx._workers import Workers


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
        "Slow: 3 of 40, about 2:28 left",
        "Slow: 6 of 40, about 2:16 left",
    ]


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
