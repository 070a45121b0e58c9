from dataclasses import replace

import numpy as np
import pytest
from hts_engine import run_engine, shipped_voice, write_sentence
from sounds import cepstra, changing, error_db, steady
from sptk import sptk

import spssx
from spssx._core import vocoder
from spssx._core.speech import filter_coefficients, mlsa_sections
from spssx.audio._cepstrum import log_amplitude
from spssx.audio._lsp import line_spectral_pairs
from spssx.audio._mgc import fit_envelope
from spssx.exporting._streams import engine_spectrum
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import SynthesisOptions, low_pass_filters, vocode

NOISE = np.random.default_rng(0).standard_normal(20 * 80)
FILTER = SynthesisOptions(vocoder="filter")


def sptk_filter(command, frames, folder, source=NOISE):
    """SPTK glides from each frame to the next, and we from the one before."""
    np.float32(frames[np.r_[0, : len(frames)]]).tofile(folder / "frames")
    return sptk(f"{command} -m {frames.shape[1] - 1} -p 80 {folder / 'frames'}", source)


@pytest.mark.parametrize(("size", "alpha"), [(3, 0.0), (25, 0.42), (45, 0.55)])
def test_mlsa_agrees_with_sptk(both_paths, tmp_path, size, alpha):
    c = cepstra(20, size)
    ours = vocoder.SynthesisFilter(size, 80, alpha, 0, 1).run(filter_coefficients(c, alpha), NOISE)
    assert error_db(ours, sptk_filter(f"mlsadf -P 5 -a {alpha}", c, tmp_path)) < -80


@pytest.mark.parametrize("stage", [1, 3, 8, 11])
def test_mglsa_agrees_with_sptk(both_paths, tmp_path, stage):
    log_gain, polynomials = fit_envelope(np.exp(2 * log_amplitude(cepstra(20), 257, 0.42)), 25, 0.42, stage)
    spectrum = np.column_stack([log_gain, line_spectral_pairs(polynomials)])
    convert = f"mgc2mgc -m 24 -a 0.42 -c {stage} -n -u -M 24 -A 0.42 -C {stage}"
    generalised = sptk(convert, sptk("lsp2lpc -m 24 -L", spectrum), 25)
    unvoiced = Features(spectrum, np.full(20, np.nan), np.zeros((20, 1)))
    noise = vocode(replace(unvoiced, spectrum=np.zeros((20, 25))), FeatureSpec(), FILTER)
    ours = vocode(unvoiced, FeatureSpec(stage=stage), FILTER)
    assert error_db(ours, sptk_filter(f"mglsadf -a 0.42 -c {stage}", generalised, tmp_path, noise)) < -60


def test_a_spectrum_too_steep_for_one_mlsa_filter_is_shared_among_several():
    c = np.zeros((20, 25))
    c[:, 2] = 8
    b = filter_coefficients(c, 0.42)
    impulse = np.r_[1.0, np.zeros(1599)]
    response = vocoder.SynthesisFilter(25, 80, 0.42, 0, mlsa_sections(b, 0.42)).run(b, impulse)
    expected = log_amplitude(c[:1], 801, 0.42)[0]
    np.testing.assert_allclose(
        np.log(np.abs(np.fft.rfft(response)))[expected > 0], expected[expected > 0], atol=0.05
    )


@pytest.mark.parametrize("name", ["slt", "catalan"])
def test_samples_equal_those_of_hts_engine(tmp_path, name):
    voice, label = shipped_voice(name), write_sentence(name, tmp_path / "a.lab")
    engine = run_engine(voice, label, tmp_path)
    ours = spssx.Voice.load(voice).speak_labels(label, gv=False).samples
    assert error_db(ours, engine.samples) < -40


def test_mixed_excitation_has_the_asked_share_of_noise_and_a_flat_sum():
    taps = low_pass_filters(np.array([[-20.0], [-6.0]]), FeatureSpec())
    pulses, noise = (np.abs(np.fft.rfft(f, 160)) for f in (taps, np.eye(31)[15] - taps))
    np.testing.assert_allclose(20 * np.log10(noise[:, 55]), [-10, -3], atol=0.5)  # half way to 8 kHz from 3
    np.testing.assert_allclose((pulses**2 + noise**2)[:, :71], 1, atol=0.06)


def test_rhvoice_bands_become_the_share_of_pulses():
    spec = FeatureSpec(rate=24000, aperiodicity_size=7, aperiodicity_kind="rhvoice")
    taps = low_pass_filters(np.array([[-40.0, -40, -40, -3, -3, 0, 5]]), spec)
    np.testing.assert_allclose(np.abs(np.fft.rfft(taps[0], 48))[[2, 12, 20]], [1, 0.5, 0], atol=0.02)


def test_the_engines_loudness_convention_is_undone_by_full_scale():
    ours, spec = changing(), FeatureSpec()
    theirs = replace(ours, spectrum=engine_spectrum(ours.spectrum, spec))
    assert (theirs.spectrum - ours.spectrum)[0, :2].tolist() == pytest.approx([np.log(32768), 0])
    spoken = vocode(theirs, replace(spec, full_scale=32768.0), FILTER)
    assert error_db(spoken, vocode(ours, spec, FILTER)) < -80


def test_pulse_excitation_repeats_exactly():
    samples = vocode(steady(40, 199.999), FeatureSpec(), replace(FILTER, excitation="pulse"))
    assert error_db(samples[-800:], samples[-880:-80]) < -60


def test_wrong_shapes_and_periods_raise():
    with pytest.raises(ValueError, match="excitation has shape"):
        vocoder.SynthesisFilter(25, 80, 0.42, 0, 1).run(np.zeros((2, 25)), np.zeros(80))
    with pytest.raises(ValueError, match=r"periods\[1\]"):
        vocoder.Excitation(80, 0).run(np.array([80, -1.0]), np.zeros((2, 0)))
