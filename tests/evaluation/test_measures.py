import numpy as np
import pytest
from scipy.stats import norm

from spssx.audio._cepstrum import cepstrum_conversion, log_amplitude
from spssx.evaluation._distances import frame_distances
from spssx.evaluation._likelihoods import generated_likelihoods, natural_likelihoods
from spssx.evaluation._measures import Scores
from spssx.voice._features import Features
from spssx.voice._label_file import read_label
from spssx.voice._spec import FeatureSpec


def features(spectrum, hz):
    return Features(spectrum, np.log(hz), np.zeros((len(hz), 1)))


def scored(natural, generated, speech):
    return Scores({"one": frame_distances(natural, generated, speech, FeatureSpec())}).to_json()


def test_known_differences_give_known_errors():
    spectrum = np.random.default_rng(0).normal(size=(50, 25))
    changed = spectrum + np.r_[7, 0.1, np.zeros(23)]
    changed[40:] = 9  # not speech
    hz = np.r_[np.full(4, np.nan), np.full(46, 200.0)]
    result = scored(features(spectrum, np.full(50, 100.0)), features(changed, hz), np.arange(50) < 38)
    assert result["mcd_db"] == pytest.approx(10 / np.log(10) * np.sqrt(2 * 0.01), abs=1e-4)
    assert result["f0_cents"] == pytest.approx(1200)
    assert result["vuv_percent"] == pytest.approx(100 * 4 / 38, abs=1e-4)
    assert result["gv_ratio"] == pytest.approx(1)


def test_timing_costs_nothing_and_flatness_shows_in_the_variance_ratio():
    spectrum, hz = np.random.default_rng(1).normal(size=(60, 25)), np.full(60, np.nan)
    natural, speech = features(spectrum[5:55], hz[:50]), np.ones(50, bool)
    result = scored(natural, features(spectrum, hz), speech)
    assert (result["mcd_db"], result["f0_cents"]) == (0, None)
    assert scored(natural, features(spectrum / 2, hz), speech)["gv_ratio"] == pytest.approx(0.25)


def test_a_converted_cepstrum_has_the_same_envelope_in_the_narrower_band():
    wide, narrow = FeatureSpec(rate=48000, alpha=0.55), FeatureSpec(spectrum_size=100)
    cepstra = np.random.default_rng(2).normal(size=(3, 25)) / np.arange(1, 26)
    found = log_amplitude(cepstra @ cepstrum_conversion(wide, narrow), 101, narrow.alpha)
    np.testing.assert_allclose(found[:, :90], log_amplitude(cepstra, 301, wide.alpha)[:, :90], atol=0.01)


def test_intervals_follow_the_normal_approximation_and_pairing_narrows_them():
    values = np.random.default_rng(3).normal(5, 1, 400)
    one, other = (Scores({str(i): {"mcd_db": (v + d, 1)} for i, v in enumerate(values)}) for d in (0, 0.01))
    expected = norm.interval(0.95, values.mean(), values.std() / 20)
    assert one.to_json()["intervals"]["mcd_db"] == pytest.approx(expected, abs=0.01)
    assert other.minus(one)["intervals"]["mcd_db"] == pytest.approx([0.01, 0.01])


def test_likelihoods_equal_sums_of_densities_frame_by_frame(toy_voice, toy_corpus):
    parts = toy_voice._parts
    contexts = parts.questions.ask(read_label(toy_corpus / "labels" / "toy00.lab").contexts)
    durations = parts.state_durations(contexts)
    spoken = parts.generate(contexts, durations)
    tally = natural_likelihoods(parts, contexts, durations, spoken)
    tally |= generated_likelihoods(parts, contexts, durations, spoken, spoken)
    places = [place for place, frames in np.ndenumerate(durations) for _ in range(frames)]
    for stream, statics in ("spectrum", spoken.spectrum), ("pitch", spoken.log_f0[:, None]):
        states, padded, total = (
            parts.models[stream].states(contexts),
            np.pad(statics, [(1, 1), (0, 0)], "edge"),
            0,
        )
        for t, place in enumerate(places):
            before, now, after = padded[t : t + 3]
            observed = np.r_[now, (after - before) / 2, after - 2 * now + before]
            if np.isfinite(now).all():
                total += np.nansum(norm.logpdf(observed, states.mean[place], states.variance[place] ** 0.5))
        assert tally[f"log_likelihood_{stream}"] == pytest.approx((total, len(places)), rel=1e-5)
        assert tally[f"generated_likelihood_{stream}"] == tally[f"log_likelihood_{stream}"]
    spread = spoken.spectrum[~contexts.pauses[[phone for phone, _ in places]]].var(axis=0)
    usual = parts.global_variance["spectrum"]
    expected = norm.logpdf(spread, usual.mean, usual.variance**0.5).sum()
    assert tally["gv_likelihood_spectrum"] == pytest.approx((expected, 1))
