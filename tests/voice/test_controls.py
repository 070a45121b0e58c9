import numpy as np
import pytest
import soxr
from hts_engine import level_db
from scipy.signal import resample_poly
from toy import contexts_of

import spssx

LINES = contexts_of(["pau", *"masihumasi", "pau"], [0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0])


@pytest.fixture(scope="module")
def plain(toy_voice):
    return toy_voice.trajectories(labels=LINES)


def heard_hz(speech, phone):
    """By autocorrelation over the middle of the phone."""
    middle = int((phone.start + phone.end) / 2 * speech.rate)
    piece = speech.samples[middle - 400 : middle + 400]
    lags = np.correlate(piece, piece, "full")[len(piece) - 1 :]
    return speech.rate / (40 + lags[40:240].argmax())


@pytest.mark.parametrize("speed", [0.5, 1.7, 4])
def test_speed_scales_the_whole_shortens_pauses_most_and_keeps_the_pitch(speed, toy_voice, plain):
    fast = toy_voice.trajectories(labels=LINES, speed=speed)
    shares = [(p.end - p.start) / (max(speed, 1) if p.text in ("pau", "sil") else 1) for p in plain.phones]
    ends = np.cumsum(shares) / sum(shares) * plain.phones[-1].end / speed
    np.testing.assert_allclose([phone.end for phone in fast.phones], ends, atol=0.005)
    assert toy_voice.speak_labels(LINES, speed=speed).seconds == pytest.approx(fast.phones[-1].end)
    assert np.nanmean(fast.log_f0) == pytest.approx(np.nanmean(plain.log_f0), abs=0.01)
    voiced = [
        np.isfinite(each.log_f0).sum() / (each.phones[-1].start - each.phones[0].end)
        for each in (fast, plain)
    ]
    assert voiced[0] == pytest.approx(voiced[1], rel=0.08)


def test_a_pitch_shift_is_heard(toy_voice):
    normal, raised = (toy_voice.speak_labels(LINES, pitch_shift=np.float32(shift)) for shift in (0, 7))
    vowel = normal.phones[2]
    assert heard_hz(raised, vowel) / heard_hz(normal, vowel) == pytest.approx(1.5, rel=0.03)


@pytest.mark.parametrize("scale", [0, 2])
def test_pitch_range_scales_the_intonation_about_its_mean(scale, toy_voice, plain):
    log_f0 = toy_voice.trajectories(labels=LINES, pitch_range=scale).log_f0
    assert np.nanstd(log_f0) == pytest.approx(scale * np.nanstd(plain.log_f0), abs=1e-9)
    assert np.nanmean(log_f0) == pytest.approx(np.nanmean(plain.log_f0))


def test_volume_is_in_decibels_and_never_leaves_the_range(toy_voice):
    soft, normal, loud = (toy_voice.speak_labels(LINES, volume=db).samples for db in (-12, 0, 20))
    assert level_db(normal) - level_db(soft) == pytest.approx(12, abs=0.01)
    assert 0.99 < np.abs(loud).max() <= 1


@pytest.mark.parametrize("rate", [8000, 44100])
def test_another_rate_is_the_same_sound(rate, toy_voice):
    normal, other = toy_voice.speak_labels(LINES), toy_voice.speak_labels(LINES, rate=rate)
    expected = resample_poly(normal.samples, rate, normal.rate)
    assert other.rate == rate and abs(len(other.samples) - len(expected)) <= 1
    assert np.corrcoef(other.samples[: len(expected) - 1], expected[:-1])[0, 1] > 0.98
    assert other.phones == normal.phones


@pytest.mark.parametrize("rate", [4000, 11025, 22050, 48000, 191_999])
def test_resampling_agrees_with_soxr_below_the_edge_and_folds_nothing_back(rate, toy_voice):
    normal, other = toy_voice.speak_labels(LINES), toy_voice.speak_labels(LINES, rate=rate).samples
    expected = soxr.resample(normal.samples.astype(float), normal.rate, rate, "VHQ")
    window = np.hanning(len(expected))
    ours, theirs = np.fft.rfft(other * window), np.fft.rfft(expected * window)
    place = np.linspace(0, rate, len(ours)) / min(rate, normal.rate)
    assert np.linalg.norm((ours - theirs)[(place < 0.87) | (place > 1)]) < 3e-4 * np.linalg.norm(theirs)


def test_global_variance_widens_the_spectrum(toy_voice, plain):
    smooth = toy_voice.trajectories(labels=LINES, gv=False)
    assert np.median(plain.spectrum.var(axis=0) / smooth.spectrum.var(axis=0)) > 1.01


@pytest.mark.parametrize(
    ("controls", "reason"),
    [
        ({"speed": 9}, "from 0.5 to 8"),
        ({"volume": np.nan}, "a number"),
        ({"sped": 2}, "did you mean 'speed'"),
    ],
)
def test_a_wrong_control_is_refused(controls, reason, toy_voice):
    with pytest.raises(spssx.InputError, match=reason):
        toy_voice.speak_labels(LINES, **controls)


def test_trajectories_vocode_to_the_same_samples_until_edited(toy_voice):
    edited = toy_voice.trajectories(labels=LINES)
    np.testing.assert_array_equal(toy_voice.vocode(edited).samples, toy_voice.speak_labels(LINES).samples)
    edited.log_f0[np.isfinite(edited.log_f0)] = np.log(200)
    assert heard_hz(toy_voice.vocode(edited), edited.phones[2]) == pytest.approx(200, rel=0.02)


def test_a_bad_edit_says_where(toy_voice):
    edited = toy_voice.trajectories(labels=LINES)
    edited.spectrum[17, 3] = np.nan
    with pytest.raises(ValueError, match=r"spectrum\[17, 3\]"):
        toy_voice.vocode(edited)
    edited.spectrum = edited.spectrum[20:]
    with pytest.raises(ValueError, match="spectrum has shape"):
        toy_voice.vocode(edited)
