import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from reloading import LABELS
from scipy.signal import welch
from sounds import changing, error_db, steady, vowel
from world_peer import pyworld

import spssx
from spssx import InputError
from spssx._core import vocoder
from spssx.audio._analysis import analyse
from spssx.audio._cepstrum import log_amplitude
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import SynthesisOptions, vocode

SPEC = FeatureSpec()
WIDE = FeatureSpec(rate=48000, frame_shift=240, alpha=0.55, aperiodicity_size=5)
either_vocoder = pytest.mark.parametrize("options", [SynthesisOptions("world"), SynthesisOptions("filter")])


def by_pyworld(features, spec):
    size = pyworld().get_cheaptrick_fft_size(spec.rate)
    power = np.exp(2 * log_amplitude(features.spectrum, size // 2 + 1, spec.alpha))
    ratio = pyworld().decode_aperiodicity(features.aperiodicity, spec.rate, size)
    return pyworld().synthesize(np.nan_to_num(np.exp(features.log_f0)), power, ratio, spec.rate)


def decibels(samples, spec):
    """The power every 100 Hz, short of both ends."""
    return 10 * np.log10(welch(samples, nperseg=spec.rate // 100, detrend=False)[1][2:-5])


@pytest.mark.parametrize("spec", [SPEC, WIDE], ids=["16k", "48k"])
@pytest.mark.parametrize("hertz", [np.nan, 403.0, 97.0])
def test_harmonics_and_noise_have_the_power_that_pyworld_gives(both_paths, spec, hertz):
    features = steady(400, hertz, bands=spec.aperiodicity_size)
    ours, theirs = vocode(features, spec, SynthesisOptions()), by_pyworld(features, spec)
    difference = decibels(ours, spec) - decibels(theirs, spec)
    assert abs(difference.mean()) < 0.3 and np.abs(difference).max() < 2.5


def test_the_periodic_waveform_is_pyworlds(both_paths):
    features = steady(100, 137.0, decibels=-60.0)
    ours, theirs = vocode(features, SPEC, SynthesisOptions()), by_pyworld(features, SPEC)
    assert error_db(ours[1500:6000], theirs[1500:6000]) < -20  # pyworld cuts off what comes before each pulse


def test_pulses_between_samples_give_the_exact_sum_of_harmonics(both_paths):
    features = steady(100, 137.0)
    omega = 2 * np.pi * 137 / 16000 * np.arange(1, 59)
    delay = np.exp(-1j * omega)
    envelope = np.exp(np.polyval(features.spectrum[0, ::-1], (delay - 0.42) / (1 - 0.42 * delay)))
    expected = 2 * np.sqrt(137 / 16000) * (np.exp(1j * np.outer(np.arange(8000), omega)) @ envelope).real
    ours = vocode(features, SPEC, SynthesisOptions(excitation="pulse"))
    assert error_db(ours[1500:6000], expected[1500:6000]) < -45


@either_vocoder
def test_pitch_and_voicing_are_heard_where_they_were_asked(options):
    features = changing(300)
    heard = analyse(vocode(features, SPEC, options), SPEC)
    assert np.mean(np.isnan(heard.log_f0) != np.isnan(features.log_f0)) < 0.08
    assert np.nanmedian(np.abs(heard.log_f0 - features.log_f0)) < 0.005


@either_vocoder
@pytest.mark.parametrize("log_gain", [True, False])
def test_mgc_lsp_sounds_as_the_mel_cepstrum_does(options, log_gain):
    specs = SPEC, replace(SPEC, stage=3, log_gain=log_gain)
    spoken = [vocode(analyse(vowel(noise=0.1), spec), spec, options) for spec in specs]
    assert np.abs(decibels(spoken[0], SPEC) - decibels(spoken[1], SPEC)).mean() < 1


def test_mel_lsp_of_a_nearly_empty_spectrum_is_spoken_at_its_level():
    spec, tone = replace(WIDE, spectrum_size=45, stage=1), 0.1 * np.sin(0.03 * np.arange(24000))
    assert 0.05 < vocode(analyse(tone, spec), spec, SynthesisOptions("filter")).std() < 0.15


@either_vocoder
def test_disordered_lines_are_spoken_without_blowing_up(options):
    spec = replace(SPEC, stage=1)
    features = analyse(vowel(), spec)
    swapped = replace(features, spectrum=features.spectrum[:, np.r_[0, 2, 1, 3:25]])
    np.testing.assert_array_equal(vocode(swapped, spec, options), vocode(features, spec, options))


@either_vocoder
def test_samples_do_not_depend_on_the_size_of_blocks(both_paths, options, toy_voice):
    voice = spssx.Voice(replace(toy_voice._parts, synthesis=options))
    frames = voice.trajectories(labels=LABELS)
    at_once = vocode(Features(frames.spectrum, frames.log_f0, frames.aperiodicity), voice._spec, options)
    assert len(at_once) > 10_000 and np.abs(at_once).max() < 0.9
    np.testing.assert_array_equal(voice.vocode(frames).samples, at_once)


@either_vocoder
def test_threads_get_the_same_samples(options):
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda _: vocode(changing(), SPEC, options).tobytes(), range(8)))) == 1


@either_vocoder
@pytest.mark.parametrize(("frames", "hertz"), [(0, 100), (1, 100), (2, np.nan), (60, 1e-9), (60, 1e9)])
def test_any_length_and_pitch_give_a_frame_shift_of_samples_a_frame(options, frames, hertz):
    samples = vocode(steady(frames, hertz), SPEC, options)
    assert samples.shape == (80 * frames,) and samples.dtype == np.float32 and (np.abs(samples) < 1).all()


@either_vocoder
def test_bad_features_are_refused_saying_where(options):
    features = changing()
    with pytest.raises(ValueError, match=r"aperiodicity has shape \(130, 1\)"):
        vocode(features, replace(SPEC, aperiodicity_size=2), options)
    features.spectrum[70, 3] = np.nan
    with pytest.raises(ValueError, match=r"spectrum\[70, 3\]"):
        vocode(features, SPEC, options)
    features.spectrum[70] = 1e30
    with pytest.raises(InputError, match=r"frame 70 is too extreme"):
        vocode(features, SPEC, options)


def test_the_synthesiser_checks_its_knots():
    with pytest.raises(ValueError, match="knots must rise"):
        vocoder.WorldSynthesiser(
            np.zeros((1, 3)), np.zeros(1), np.zeros((1, 2)), np.zeros(2), 16000, 80, 0.42
        )


def test_speaking_imports_no_analysis():
    heavy = {"scipy", "pyworld", "pyworld.pyworld", "soundfile", "soxr"}
    script = f"import sys, spssx.voice._synthesis; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize("spec", [SPEC, WIDE], ids=["16k", "48k"])
def test_longer_bursts_give_other_noise_of_the_same_spectrum(spec):
    features = steady(800, np.nan, bands=spec.aperiodicity_size)
    short, long = (vocode(features, spec, SynthesisOptions(noise_ms=ms)) for ms in (2, 5))
    difference = (decibels(long, spec) - decibels(short, spec))[4:]  # each burst loses its own mean
    assert not np.allclose(short, long, atol=0.1 * short.std())
    assert abs(difference.mean()) < 0.1 and np.abs(difference).max() < 1
