import numpy as np
import pytest
from sounds import vowel

from spssx.audio._denoise import without_noise
from spssx.audio._noise import measure_noise, signal_to_noise


def speech(rate=16000):
    pause = np.zeros(rate // 2)
    return np.concatenate([pause, vowel((110, 160), rate=rate), pause, vowel((170, 120), rate=rate), pause])


def noise_of(kind, count, rate=16000):
    rng, hertz = np.random.default_rng(0), np.fft.rfftfreq(count, 1 / rate)
    if kind == "hum":
        phases = 2 * np.pi * 50 * np.arange(count) / rate
        noise = sum(np.sin(k * phases + k) / k for k in range(1, 12)) + 0.01 * rng.standard_normal(count)
    else:
        slope = {"white": 0, "pink": 0.5}[kind]
        noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(count)) * (hertz > 50) / (hertz + 1) ** slope)
    return 0.07 * noise / noise.std()  # as loud as `vowel`


@pytest.mark.parametrize("kind", ["white", "pink", "hum"])
@pytest.mark.parametrize("db", [10, 25, 50])
def test_the_ratio_is_measured_whatever_the_noise_and_the_zeros_around_it(kind, db):
    noisy = speech() + noise_of(kind, 40000) * 10 ** (-db / 20)
    assert signal_to_noise(np.pad(noisy, 3000), 16000) == pytest.approx(db, abs=2.5)
    assert measure_noise(noisy, 16000).worth_removing == (db < 50)


@pytest.mark.parametrize(("kind", "rate"), [("white", 8000), ("pink", 44100), ("hum", 16000)])
def test_noise_goes_and_speech_stays(kind, rate):
    clean = speech(rate)
    noise = 0.1 * noise_of(kind, len(clean), rate)
    left = without_noise(clean + noise, rate) - clean
    pause, spoken = slice(rate // 10, 4 * rate // 10), slice(6 * rate // 10, 9 * rate // 10)
    assert left[pause].std() < 0.1 * noise.std()
    assert left[spoken].std() < noise.std()


@pytest.mark.parametrize("samples", [vowel(seconds=2), speech(), np.zeros(9), np.zeros(9000)], ids=range(4))
def test_speech_without_pauses_or_noise_is_not_taken_for_noise(samples):
    assert not measure_noise(samples, 16000).worth_removing
