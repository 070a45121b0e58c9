import numpy as np
import pytest
from scipy.optimize import minimize
from spssx.voice._timing import divide_phones

import spssx


def test_a_phone_is_divided_as_its_gaussians_like_best():
    rng = np.random.default_rng(0)
    mean, variance = rng.uniform(1, 9, (30, 5)), rng.uniform(0.2, 30, (30, 5))
    frames = rng.integers(5, 60, 30).astype(float)
    for got, n, m, v in zip(divide_phones(frames, mean, variance), frames, mean, variance, strict=True):
        best = minimize(
            lambda d, m=m, v=v: ((d - m) ** 2 / v).sum(),
            np.full(5, n / 5),
            bounds=[(1, None)] * 5,
            constraints={"type": "eq", "fun": lambda d, n=n: d.sum() - n},
            tol=1e-10,
        )
        assert got.sum() == n and got.min() >= 1
        assert np.abs(np.cumsum(got) - np.cumsum(best.x)).max() < 0.501


def test_a_phone_shorter_than_its_states_keeps_its_length():
    got = divide_phones(np.arange(6.0), np.tile([1, 1, 8, 1, 1.0], (6, 1)), np.ones((6, 5)))
    assert got.sum(axis=1).tolist() == [0, 1, 2, 3, 4, 5] and got.min() == 0
    assert got[1].tolist() == [0, 0, 1, 0, 0]


def test_kept_times_do_not_drift(toy_voice):
    edges = np.cumsum([0, *np.random.default_rng(1).integers(10_000, 700_000, 200)])
    lines = [f"{edges[i]} {edges[i + 1]} m-{'as'[i % 2]}+m@1_1/A:0" for i in range(200)]
    speech = toy_voice.speak_labels(lines, keep_timing=True)
    assert np.abs([phone.end for phone in speech.phones] - edges[1:] / 1e7).max() <= 0.00251
    assert speech.seconds == pytest.approx(speech.phones[-1].end)


@pytest.mark.parametrize(
    ("line", "reason"),
    [("x-a+x", "no times"), ("0.0 0.002 x-a+x", "would last"), ("0 30000000000 x-a+x", "would last 3000 s")],
)
def test_times_that_cannot_be_kept_are_refused(line, reason, toy_voice):
    with pytest.raises(spssx.InputError, match=reason):
        toy_voice.speak_labels([line], keep_timing=True)
