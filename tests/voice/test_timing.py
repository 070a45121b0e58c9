from dataclasses import replace

import numpy as np
import pytest
from engine_models import numbered, table
from scipy.optimize import minimize

import spssx
from spssx.voice._label import Label
from spssx.voice._model import StreamModel


def divide_phones(voice, frames, mean, variance):
    """By a voice whose phones have these Gaussians; there are 2 ** n of them."""
    model = StreamModel("duration", {"model": "hsmm", **table(mean[:, None], variance[:, None])})
    parts = replace(voice._parts, models=voice._parts.models | {"duration": model})
    contexts = numbered(len(mean))
    ends = np.cumsum(frames) * parts.spec.frame_seconds
    return parts.state_durations(
        contexts, Label(contexts.labels, np.column_stack([np.r_[0, ends[:-1]], ends]))
    )


def test_a_phone_is_divided_as_its_gaussians_like_best(toy_voice):
    rng = np.random.default_rng(0)
    mean, variance = rng.uniform(1, 9, (32, 5)), rng.uniform(0.2, 30, (32, 5))
    frames = rng.integers(5, 60, 32).astype(float)
    for got, n, m, v in zip(
        divide_phones(toy_voice, frames, mean, variance), frames, mean, variance, strict=True
    ):
        best = minimize(
            lambda d, m=m, v=v: ((d - m) ** 2 / v).sum(),
            np.full(5, n / 5),
            bounds=[(1, None)] * 5,
            constraints={"type": "eq", "fun": lambda d, n=n: d.sum() - n},
            tol=1e-10,
        )
        assert got.sum() == n and got.min() >= 1
        assert np.abs(np.cumsum(got) - np.cumsum(best.x)).max() < 0.501


def test_a_phone_shorter_than_its_states_keeps_its_length(toy_voice):
    got = divide_phones(toy_voice, np.arange(8.0), np.tile([1, 1, 8, 1, 1.0], (8, 1)), np.ones((8, 5)))
    assert got.sum(axis=1).tolist() == list(range(8)) and got.min() == 0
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
