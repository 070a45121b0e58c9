"""The reflections of a small room."""

from dataclasses import replace

import numpy as np
import pytest
from fixture_voices import LABEL
from scipy.linalg import toeplitz

import spssx
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import SynthesisOptions, vocode


def test_they_are_a_short_filter_of_unit_power_with_the_level_asked_for(both_paths):
    spec, frames = FeatureSpec(rate=4000, frame_shift=20, aperiodicity_size=0), 200
    noise = Features(np.zeros((frames, 25)), np.full(frames, np.nan), np.zeros((frames, 0)))
    dry, wet = (vocode(noise, spec, SynthesisOptions("filter", reflections=level)) for level in (0, 0.5))
    response, missed, *_ = np.linalg.lstsq(toeplitz(dry, np.zeros(320)).astype(float), wet)
    assert missed < 1e-8 * (wet @ wet)
    assert response @ response == pytest.approx(1, abs=0.01)
    assert np.linalg.norm(response[1:]) / response[0] == pytest.approx(0.5, abs=0.01)


def test_they_run_on_from_block_to_block_and_no_gv_turns_them_off(toy_voice):
    parts = replace(toy_voice._parts, synthesis=SynthesisOptions(reflections=0.25))
    voice, frames = spssx.Voice(parts), toy_voice.trajectories(labels=LABEL)
    whole = vocode(Features(frames.spectrum, frames.log_f0, frames.aperiodicity), parts.spec, parts.synthesis)
    np.testing.assert_allclose(voice.vocode(frames, volume=-20).samples, whole / 10, atol=1e-6)
    np.testing.assert_array_equal(voice.vocode(frames, gv=False).samples, toy_voice.vocode(frames).samples)
