from itertools import count

from spssx._progress import showing_progress, track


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
