import numpy as np
import pytest
from sounds import cepstra
from sptk import sptk

from spssx._core.speech import filter_coefficients
from spssx.audio._cepstrum import log_amplitude, mel_cepstrum
from spssx.audio._lsp import line_spectral_pairs
from spssx.audio._mgc import fit_envelope
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import mel_cepstra

ALPHA = 0.42
LOG_AMPLITUDE = log_amplitude(cepstra(4, 60), 257, ALPHA)


def lines(order, frames=5):
    gaps = np.random.default_rng(order).uniform(0.6, 1.4, (frames, order + 1))
    return np.pi * (np.cumsum(gaps, axis=1) / gaps.sum(axis=1, keepdims=True))[:, :-1]


def polynomial_of(angles):
    """A = (P + Q) / 2, from their roots."""
    even = len(angles) % 2 == 0
    halves = [np.array([1, 1] if even else [1], np.longdouble), np.array([1, -1] if even else [1, 0, -1])]
    for index in np.argsort(np.arange(len(angles)) * 0.309 % 1):  # far apart, lest the products cancel
        halves[index % 2] = np.convolve(halves[index % 2], [1, -2 * np.cos(np.longdouble(angles[index])), 1])
    return (sum(halves) / 2)[:-1].astype(float)


def test_the_mel_cepstrum_is_sptks_warping_of_the_cepstrum():
    plain = np.fft.irfft(2 * LOG_AMPLITUDE)[:, :257]
    plain[:, 0] /= 2
    expected = sptk(f"freqt -m 256 -M 24 -A {ALPHA}", plain, 25)
    np.testing.assert_allclose(mel_cepstrum(LOG_AMPLITUDE, 25, ALPHA), expected, atol=1e-5)


@pytest.mark.parametrize("alpha", [0, ALPHA, -0.2])
def test_spectra_and_filter_coefficients_agree_with_sptk(alpha):
    c = cepstra(3)
    spectra = sptk(f"mgc2sp -a {alpha} -m 24 -l 512 -o 1", c, 257)
    np.testing.assert_allclose(log_amplitude(c, 257, alpha), spectra, atol=1e-5)
    np.testing.assert_allclose(
        filter_coefficients(c, alpha), sptk(f"mc2b -a {alpha} -m 24", c, 25), atol=1e-5
    )


@pytest.mark.parametrize("stage", [1, 2, 3, 5])
def test_mel_generalised_analysis_agrees_with_sptk(stage):
    power = np.exp(2 * LOG_AMPLITUDE)
    expected = sptk(f"mgcep -a {ALPHA} -c {stage} -m 24 -l 512 -q 4 -d 1e-9 -j 200 -f 0 -o 4", power, 25)
    log_gain, polynomials = fit_envelope(power, 25, ALPHA, stage)
    np.testing.assert_allclose(log_gain, np.log(expected[:, 0]), atol=1e-3)
    np.testing.assert_allclose(polynomials[:, 1:], expected[:, 1:], atol=1e-3)


@pytest.mark.parametrize("stage", [1, 3, 8])
def test_an_envelope_with_an_empty_band_still_gives_a_stable_filter(stage):
    power = np.exp(2 * LOG_AMPLITUDE) * np.where(np.arange(257) < 100, 1e3, 0) + 1e-12
    _, polynomials = fit_envelope(power, 25, ALPHA, stage)
    assert max(np.abs(np.roots(row)).max() for row in polynomials) < 1


@pytest.mark.parametrize("order", [4, 5, 24, 25])
def test_line_spectral_pairs_agree_with_sptk(order):
    angles = lines(order)
    expected = sptk(f"lsp2lpc -m {order} -k", angles, order + 1)
    np.testing.assert_allclose([polynomial_of(row) for row in angles], expected, atol=1e-4)
    found = sptk(f"lpc2lsp -m {order} -k -n 2048 -p 20 -d 1e-12", expected, order)
    np.testing.assert_allclose(line_spectral_pairs(expected.astype(float)), found, atol=1e-4)


def test_line_spectral_pairs_survive_a_round_trip_at_the_highest_order():
    np.testing.assert_allclose(
        line_spectral_pairs(np.array([polynomial_of(row) for row in lines(63)])), lines(63), atol=1e-9
    )


def test_disordered_lines_become_stable_and_good_ones_stay():
    def spoken(angles):
        spec = FeatureSpec(spectrum_size=13, stage=1, alpha=0)
        return log_amplitude(mel_cepstra(np.pad(angles, ((0, 0), (1, 0))), spec), 257, 0)

    expected = [-np.log(np.abs(np.fft.rfft(polynomial_of(row), 512))) for row in lines(12)]
    np.testing.assert_allclose(spoken(lines(12)), expected, atol=0.01)  # the cepstrum is cut off
    # By Jensen's formula the mean log amplitude of a monic 1 / A is 0 exactly when it is stable.
    disordered = lines(12, 50) + np.random.default_rng(0).normal(0, 0.4, (50, 12))
    unstable = [np.abs(np.roots(polynomial_of(row))).max() > 1.05 for row in disordered]
    assert np.mean(unstable) > 0.9
    np.testing.assert_allclose(spoken(disordered)[:, :-1].mean(axis=1), 0, atol=0.06)


def test_mgc_lsp_becomes_the_mel_cepstrum_that_sptk_gives():
    spectrum, spec = np.column_stack([np.full(5, -3.0), lines(24)]), FeatureSpec(stage=3)
    polynomials = sptk("lsp2lpc -m 24 -L", spectrum, 25)
    expected = sptk(f"mgc2mgc -m 24 -a {ALPHA} -c 3 -n -u -M 40 -A {ALPHA} -G 0", polynomials, 41)
    np.testing.assert_allclose(mel_cepstra(spectrum, spec)[:, :41], expected, atol=2e-3)


@pytest.mark.parametrize("stage", [0, 3])
def test_the_postfilter_sharpens_and_keeps_the_energy(stage):
    spec = FeatureSpec(stage=stage)
    spectrum = np.column_stack([np.zeros(5), lines(24)]) if stage else cepstra(5)
    plain, sharp = (log_amplitude(mel_cepstra(spectrum, spec, beta), 2049, ALPHA) for beta in (0, 0.4))
    np.testing.assert_allclose(np.exp(2 * sharp).sum(axis=1), np.exp(2 * plain).sum(axis=1), rtol=0.05)
    assert (np.diff(sharp).std(axis=1) > 1.1 * np.diff(plain).std(axis=1)).all()
