"""The sharpening, the echo and the question rise each have a switch, and `gv` is all three."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import spssx

TEXT = "Are you coming home?"
SWITCHES = "sharpening", "echo", "question_rise"


@pytest.fixture(scope="module")
def voice():
    """It has all three."""
    parts = spssx.Voice.load()._parts
    return spssx.Voice(replace(parts, synthesis=replace(parts.synthesis, reflections=0.25, postfilter=0.1)))


def without(parts, switch):
    """The voice as if training had never given it that."""
    if switch == "sharpening":
        synthesis = replace(parts.synthesis, postfilter=0)
        return replace(parts, synthesis=synthesis, refiner=None, global_variance={})
    return replace(parts, synthesis=replace(parts.synthesis, **{switch.replace("echo", "reflections"): 0}))


@pytest.mark.parametrize("switch", SWITCHES)
def test_a_switch_turns_off_its_own_part_and_nothing_else(voice, switch):
    switched = voice.speak(TEXT, **{switch: False}).samples
    np.testing.assert_array_equal(switched, spssx.Voice(without(voice._parts, switch)).speak(TEXT).samples)
    assert not np.array_equal(switched, voice.speak(TEXT).samples)


def test_gv_is_all_three_together(voice):
    plain = voice.speak(TEXT, gv=False).samples
    np.testing.assert_array_equal(plain, voice.speak(TEXT, **dict.fromkeys(SWITCHES, False)).samples)
    for two in combinations(SWITCHES, 2):
        assert not np.array_equal(plain, voice.speak(TEXT, **dict.fromkeys(two, False)).samples)


@pytest.mark.parametrize("switch", ["sharpening", "echo"])
def test_vocode_takes_those_that_act_on_it(voice, switch):
    frames = voice.trajectories(TEXT, **{switch: False})
    expected = voice.speak(TEXT, **{switch: False}).samples
    np.testing.assert_array_equal(voice.vocode(frames, **{switch: False}).samples, expected)


@pytest.mark.parametrize("switch", SWITCHES)
def test_the_command_has_a_flag_for_each(voice, switch, command, tmp_path):
    voice.save(path := tmp_path / "all.spssx")
    flag = f"--no-{switch.replace('_', '-')}"
    assert command("say", TEXT, "-v", path, flag, "-o", tmp_path / "said.wav")[0] == 0
    voice.speak(TEXT, **{switch: False}).save(tmp_path / "expected.wav")
    assert (tmp_path / "said.wav").read_bytes() == (tmp_path / "expected.wav").read_bytes()


def test_the_built_in_voice_has_no_echo():
    voice = spssx.Voice.load()
    np.testing.assert_array_equal(voice.speak(TEXT).samples, voice.speak(TEXT, echo=False).samples)
