"""The second analysis, on a buzz over rumble."""

from dataclasses import replace

import numpy as np

from spssx.audio._analysis import analyse
from spssx.audio._cepstrum import log_gain
from spssx.audio._fine_analysis import analyse_finely
from spssx.voice._spec import FeatureSpec

SPEC = FeatureSpec(f0_floor=100, f0_ceiling=400)
TIME = np.arange(SPEC.rate) / SPEC.rate
BUZZ = sum(np.sin(2 * np.pi * 200 * k * TIME) / k**2 for k in range(1, 30)) * 0.1 * (TIME < 0.5)


def test_a_gap_in_the_pitch_is_bridged_only_where_the_voice_goes_on():
    features = analyse(BUZZ, SPEC)
    features.log_f0[40:50] = np.nan
    fine = analyse_finely(BUZZ, features, SPEC)
    np.testing.assert_allclose(np.exp(fine.log_f0[40:50]), 200, rtol=0.01)
    assert np.isnan(fine.log_f0[110:]).all()
    assert fine.spectrum.shape == (len(features), 60)


def test_rumble_stays_out_of_a_pause():
    samples = BUZZ + 0.01 * np.sin(2 * np.pi * 25 * TIME)
    features = analyse(samples, SPEC)
    pause = [
        log_gain(each.spectrum[130:170], SPEC.alpha)
        for each in (features, analyse_finely(samples, features, SPEC))
    ]
    assert pause[1].mean() < pause[0].mean() - np.log(10)


def test_a_whisper_stays_unvoiced():
    features = analyse(BUZZ, SPEC)
    whisper = replace(features, log_f0=np.full(len(features), np.nan))
    assert np.isnan(analyse_finely(BUZZ, whisper, SPEC).log_f0).all()
