import numpy as np
import soundfile
from toy import write_corpus

import spssx
from spssx._workers import Workers
from spssx.audio._analysis import analyse
from spssx.audio._spec import AnalysisOptions
from spssx.corpus._extract import extract_features
from spssx.corpus._read import read_corpus


def noisy_corpus(folder):
    rng = np.random.default_rng(0)
    for path in (write_corpus(folder, count=4) / "wav").iterdir():
        samples, rate = soundfile.read(path)
        soundfile.write(path, samples + 0.008 * rng.standard_normal(len(samples)), rate)
    return folder


def spectra(folder, **options):
    with extract_features(
        read_corpus(folder), AnalysisOptions(**options), folder.parent / "work", Workers(1)
    ) as found:
        again = analyse(found.samples(0), found.spec).packed()
        np.testing.assert_array_equal(again, found.frames.read(slice(1)).values)
        return found.frames.read().stream("spectrum")


def test_features_lose_their_noise_unless_that_is_turned_off_and_clean_ones_stay(tmp_path):
    quiet, noisy = write_corpus(tmp_path / "quiet", count=4), noisy_corpus(tmp_path / "noisy")
    clean = spectra(quiet)
    np.testing.assert_array_equal(clean, spectra(quiet, denoise=False))
    cleaned, kept = (np.abs((spectra(noisy, denoise=on) - clean)[:, 0].mean()) for on in (True, False))
    assert cleaned < kept / 2


def test_check_reports_the_ratio_and_warns(tmp_path, command):
    found = spssx.check(noisy_corpus(tmp_path / "noisy"), jobs=1)
    assert 17 < found["snr_db"][1] < 23 and len(found["noisy_db"]) == 4
    assert any("dB under the speech" in warning for warning in found["warnings"])
    _, printed, _ = command("check", write_corpus(tmp_path / "quiet", count=4), "--jobs", 1)
    assert "signal-to-noise ratio" in printed and "noisiest" not in printed
