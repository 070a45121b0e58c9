from itertools import count

from spssx._progress import report_share, reporting_progress, showing_progress, track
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
        list(track(range(1), "Inner", 1))

    heard = []
    with reporting_progress(lambda step, done, total: heard.append((step, done / total))):
        list(Workers(1).map(task, range(2), "Outer"))
    assert [share for step, share in heard if step == "Outer"] == [0, 0.25, 0.5, 0.75, 1]
    assert [share for step, share in heard if step == "Inner"] == [0, 1, 0, 1]
