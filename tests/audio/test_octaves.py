import numpy as np
import pytest
from sounds import vowel

from spssx.audio._octaves import undoubled
from spssx.audio._pitch import track_pitch
from spssx.voice._spec import FeatureSpec


@pytest.mark.parametrize("rate", [8000, 44100])
def test_a_voice_without_its_fundamental_keeps_its_pitch(rate):
    hertz = np.linspace(110, 85, rate)
    phase = 2 * np.pi * np.cumsum(hertz) / rate
    samples = sum(0.1 * np.cos(k * phase) / k**2 for k in range(2, 20))
    spec = FeatureSpec(rate=rate, frame_shift=rate // 200, f0_floor=63, f0_ceiling=252)
    found = track_pitch(samples, spec)[10:190]
    np.testing.assert_allclose(found, hertz[:: spec.frame_shift][10:190], rtol=0.03)


@pytest.mark.parametrize("noise", [0.01, 1.0])
def test_a_right_pitch_is_left_alone(noise):
    times, hertz = np.arange(100) / 200, np.linspace(150, 230, 100)
    hertz[40:50] = 0
    np.testing.assert_array_equal(undoubled(hertz, times, vowel((150, 230), noise=noise), 16000, 63), hertz)


def test_a_strong_formant_does_not_halve_a_period_that_falls_between_lags():
    times, seconds = np.arange(10, 90) / 200, np.arange(8000) / 16000
    for pitch in np.linspace(130, 170, 30):
        samples = sum(np.cos(2 * np.pi * k * pitch * seconds) * (1 if k == 6 else 0.1) for k in range(1, 9))
        hertz = np.full(len(times), pitch)
        np.testing.assert_array_equal(undoubled(hertz, times, samples, 16000, 63), hertz)


def test_silence_and_frames_past_the_end_are_harmless():
    hertz = np.full(3, 1000.0)
    np.testing.assert_array_equal(
        undoubled(hertz, np.array([0, 0.02, 0.04]), np.zeros(170), 8000, 400), hertz
    )
