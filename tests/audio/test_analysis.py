from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import numpy as np
import pytest
from sounds import vowel
from world_peer import pyworld

from spssx import InputError
from spssx._core.analysis import cheaptrick, d4c, stonemask
from spssx._options import parse_options
from spssx.audio._analysis import analyse, choose_spec
from spssx.audio._dio import dio
from spssx.audio._level import speech_level
from spssx.audio._spec import AnalysisOptions
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import SynthesisOptions, vocode
from spssx.voice._wav import write_wav


def spec_for(folder, samples, rate=16000, **options):
    write_wav(folder / "a.wav", samples, rate)
    return choose_spec(AnalysisOptions(**options), [folder / "unreadable.wav", folder / "a.wav"])


@pytest.mark.parametrize(("rate", "size"), [(8000, 512), (16000, 1024), (44100, 2048)])
def test_cheaptrick_agrees_with_pyworld(both_paths, rate, size):
    rng = np.random.default_rng(rate)
    samples = vowel((90, 260), rate=rate, noise=0.1) + 0.01
    centres, f0 = np.r_[0, rng.integers(len(samples), size=19), len(samples)], rng.uniform(72, 700, 21)
    expected = pyworld().cheaptrick(samples, f0, centres / rate, rate, fft_size=size)
    ours = np.exp(cheaptrick(samples, centres, rate / f0, size))
    np.testing.assert_allclose(ours, expected, rtol=1e-4, atol=1e-13)


@pytest.mark.parametrize(
    ("rate", "decimation", "tolerance"), [(8000, 1, 1e-9), (16000, 1, 1e-9), (44100, 11, 0.01)]
)
def test_dio_agrees_with_pyworld(rate, decimation, tolerance):
    parts = [vowel(ends, 0.3, rate, noise=0.5, seed=1) for ends in ((90, 140), (300, 220), (170, 170))]
    samples = np.concatenate([np.pad(each, rate // 10) for each in parts])
    samples += 0.002 * np.random.default_rng(rate).standard_normal(len(samples))
    expected, times = pyworld().dio(samples, rate, f0_floor=70, f0_ceil=400)
    assert 0.5 < np.mean(expected > 0) < 0.8
    agrees = np.isclose(dio(samples, rate, times, 70, 400, decimation), expected, tolerance)
    assert agrees.mean() >= (1 if decimation == 1 else 0.97)


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
def test_stonemask_agrees_with_pyworld(both_paths, rate):
    rng, samples = np.random.default_rng(rate), vowel((90, 260), rate=rate, noise=0.1)
    centres = np.r_[0, rng.integers(len(samples), size=59), len(samples)]
    rough = (90 + 170 * centres / len(samples)) * rng.uniform(0.7, 1.3, 61) * (rng.random(61) > 0.1)
    expected = pyworld().stonemask(samples, rough, centres / rate, rate)
    assert (expected != rough).sum() > 20
    np.testing.assert_allclose(rate * stonemask(samples, centres, rough / rate), expected, rtol=1e-6)


@pytest.mark.parametrize(("rate", "bands"), [(16000, 1), (22050, 2), (48000, 5)])
def test_d4c_agrees_with_pyworld(both_paths, rate, bands):
    rng, samples = np.random.default_rng(rate), vowel((90, 260), rate=rate, noise=0.02)
    samples += 0.003 * rng.standard_normal(len(samples))  # pyworld's own dither would decide an empty band
    centres = np.r_[0, rng.integers(len(samples), size=19), len(samples) - 1]
    f0 = np.r_[40, 90 + 170 * centres[1:] / len(samples)]
    ratio = pyworld().d4c(samples, f0, centres / rate, rate, threshold=0.0, fft_size=1 << 15)
    expected = pyworld().code_aperiodicity(ratio, rate)
    assert expected.min() < -5
    np.testing.assert_allclose(d4c(samples, rate, centres, f0, bands), expected, atol=0.02)
    assert not d4c(np.zeros(50), rate, centres, np.full(21, 100.0), bands).any()


@pytest.mark.parametrize(
    ("rate", "bands"), [(8000, 1), (11025, 1), (16000, 1), (22050, 2), (44100, 5), (48000, 5)]
)
def test_any_rate_is_analysed_and_spoken_again(tmp_path, rate, bands):
    samples = vowel((120, 160), rate=rate)
    spec = spec_for(tmp_path, samples, rate)
    assert (spec.rate, spec.aperiodicity_size) == (rate, bands)
    assert parse_options(FeatureSpec, asdict(spec), "") == spec
    features = analyse(samples, spec)
    assert 0 <= len(features) * spec.frame_shift - len(samples) < spec.frame_shift
    middles = (np.arange(len(features)) + 0.5) * spec.frame_seconds
    np.testing.assert_allclose(np.exp(features.log_f0[8:-8]), 120 + 80 * middles[8:-8], rtol=0.015)
    spoken = vocode(features, spec, SynthesisOptions())
    assert speech_level(spoken, rate) == pytest.approx(spec.level_db, abs=1.5)
    assert np.abs(analyse(spoken, spec).spectrum - features.spectrum)[8:-8, 1:].mean() < 0.05


def test_sixteen_kilohertz_has_the_usual_features(tmp_path):
    spec = spec_for(tmp_path, vowel())
    assert (spec.frame_shift, spec.spectrum_size, spec.alpha, spec.stage) == (80, 25, 0.42, 0)


@pytest.mark.parametrize("hertz", [65, 120, 230, 420])
def test_the_pitch_range_follows_the_speaker(tmp_path, hertz):
    spec = spec_for(tmp_path, vowel((0.95 * hertz, 1.05 * hertz)))
    assert hertz / 2 < spec.f0_floor < hertz / 1.4 and 1.7 * hertz < spec.f0_ceiling < 2.4 * hertz


def test_given_options_are_kept_and_checked(tmp_path):
    spec = spec_for(tmp_path, vowel(), rate=16000, order=30, alpha=0.0, f0_floor=300.0, frame_ms=10)
    assert (spec.spectrum_size, spec.alpha, spec.f0_floor, spec.f0_ceiling) == (31, 0, 300, 600)
    assert spec.frame_shift == 160
    with pytest.raises(InputError, match="f0_ceiling must be at least"):
        parse_options(AnalysisOptions, {"f0_floor": 200, "f0_ceiling": 100}, "")


def test_frames_fall_where_label_times_say():
    samples = np.full(8000, 0.0)
    samples[40 * 80 : 60 * 80] = 0.1 * np.random.default_rng(0).standard_normal(1600)
    gain = analyse(samples, FeatureSpec()).spectrum[:, 0]
    assert np.flatnonzero(gain > gain.max() - 1.5).tolist() == list(range(40, 60))


def test_sparse_aperiodicity_follows_d4c_on_every_frame():
    samples = np.concatenate([vowel(noise=0.01), vowel(noise=0.3)])
    features = analyse(samples, FeatureSpec())
    f0, times = np.nan_to_num(np.exp(features.log_f0)), (np.arange(200) + 0.5) * 0.005
    expected = pyworld().code_aperiodicity(pyworld().d4c(samples, f0, times, 16000, threshold=0.0), 16000)
    for part in slice(10, 90), slice(110, 190):
        assert features.aperiodicity[part].mean() == pytest.approx(expected[part].mean(), abs=1)
    assert features.aperiodicity[10:90].mean() < features.aperiodicity[110:190].mean() - 5


def test_level_and_surrounding_silence_do_not_change_the_spectrum():
    spec, samples = FeatureSpec(level_db=-23), vowel()
    quiet = analyse(np.pad(samples / 30, 16000), spec)
    np.testing.assert_allclose(quiet.spectrum[220:280], analyse(samples, spec).spectrum[20:80], atol=0.01)
    assert np.isnan(quiet.log_f0[:195]).all() and np.isnan(quiet.log_f0[-195:]).all()


@pytest.mark.parametrize("stage", [0, 3])
@pytest.mark.parametrize(
    "samples", [np.zeros(1), np.zeros(4000), np.full(4000, 0.5), vowel()[:90]], ids=range(4)
)
def test_silent_and_tiny_recordings_are_unvoiced_and_finite(samples, stage):
    features = analyse(samples, FeatureSpec(level_db=-23, stage=stage))
    assert np.isnan(features.log_f0).all() and not features.aperiodicity.any()
    assert (np.abs(features.spectrum) < 20).all()


def test_threads_get_the_same_numbers():
    samples, spec = vowel((100, 200)), FeatureSpec()
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: analyse(samples, spec).packed().tobytes(), range(8)))
    assert len(set(results)) == 1


def test_bad_arrays_are_refused_saying_where():
    with pytest.raises(ValueError, match=r"samples\[2\]"):
        analyse(np.array([0, 0, np.nan]), FeatureSpec())
    with pytest.raises(ValueError, match=r"shape \(4, 2\)"):
        analyse(np.zeros((4, 2)), FeatureSpec())
    with pytest.raises(ValueError, match=r"periods\[0\]"):
        cheaptrick(np.zeros(9), np.array([3]), np.array([400.0]), 512)
    with pytest.raises(ValueError, match=r"\(any, 28\)"):
        Features.unpack(np.zeros((3, 27)), replace(FeatureSpec(), aperiodicity_size=2))
