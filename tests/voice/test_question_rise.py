"""A question for yes or no ends high, and nothing else changes."""

from dataclasses import replace

import numpy as np
import pytest

import spssx


@pytest.fixture(scope="module")
def pitches():
    parts = spssx.Voice.load()._parts
    voices = [
        spssx.Voice(replace(parts, synthesis=replace(parts.synthesis, question_rise=rise))) for rise in (0, 5)
    ]
    return lambda text, **controls: [each.trajectories(text, **controls).log_f0 for each in voices]


@pytest.mark.parametrize("text", ["Are you coming home?", "Really?", "Do you know where it is?"])
def test_it_ends_five_semitones_above_the_mean(pitches, text):
    plain, raised = (each[np.isfinite(each)] for each in pitches(text))
    assert (raised[-1] - plain.mean()) * 12 / np.log(2) == pytest.approx(5, abs=0.1)
    np.testing.assert_array_equal(raised[:-61], plain[:-61])


@pytest.mark.parametrize(
    "text", ["You are coming home.", "WHERE'S the dog?", "Well then, to whom did you write?"]
)
def test_other_sentences_are_left_alone(pitches, text):
    np.testing.assert_array_equal(*pitches(text))


def test_no_gv_turns_it_off(pitches):
    np.testing.assert_array_equal(*pitches("Are you coming home?", gv=False))
