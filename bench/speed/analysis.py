"""Analysis against plain pyworld calls."""

import numpy as np
from tests.world_peer import pyworld

from bench.speed._timing import CORPUS, Row, best_seconds, corpus_names
from spssx._arrays import Floats
from spssx.audio._analysis import analyse, choose_spec
from spssx.audio._cepstrum import mel_cepstrum
from spssx.audio._reading import read_audio
from spssx.audio._spec import AnalysisOptions
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec


def plain_analysis(samples: Floats, rate: int) -> tuple[Floats, Floats, Floats]:
    world = pyworld()
    rough, times = world.dio(samples, rate)
    f0 = world.stonemask(samples, rough, times, rate)
    return f0, world.cheaptrick(samples, f0, times, rate), world.d4c(samples, f0, times, rate)


def dev_recordings(count: int) -> tuple[list[Floats], FeatureSpec]:
    paths = [CORPUS / "wav" / f"{name}.flac" for name in corpus_names("dev.list")[:count]]
    return [read_audio(path)[0] for path in paths], choose_spec(AnalysisOptions(), paths)


def measure() -> list[Row]:
    recordings, spec = dev_recordings(12)
    _require_agreement(np.concatenate(recordings[:4]), spec)
    ours = best_seconds(lambda: [analyse(samples, spec) for samples in recordings], 3)
    theirs = best_seconds(lambda: [plain_analysis(samples, spec.rate) for samples in recordings], 3)
    seconds = sum(map(len, recordings)) / spec.rate
    return [Row(f"Analysis of {seconds:.0f} s at 16 kHz", ours, "pyworld", theirs, target=2)]


def _require_agreement(samples: Floats, spec: FeatureSpec) -> None:
    ours = analyse(samples, spec)[:-1]
    f0, power, ratio = plain_analysis(samples[spec.frame_shift // 2 :], spec.rate)  # on the same frames
    theirs = Features(
        mel_cepstrum(np.log(power) / 2, spec.spectrum_size, spec.alpha),
        np.log(np.where(f0 > 0, f0, np.nan)),
        pyworld().code_aperiodicity(ratio, spec.rate),
    )[: len(ours)]
    both = np.isfinite(ours.log_f0 + theirs.log_f0)
    assert np.mean(np.isnan(ours.log_f0) != np.isnan(theirs.log_f0)) < 0.08, "voicing differs"
    assert np.median(np.abs(ours.log_f0 - theirs.log_f0)[both]) < 0.002, "pitch differs"
    assert np.median(np.abs(ours.spectrum - theirs.spectrum)[both, 1:]) < 0.005, "spectra differ"
    assert abs(np.mean((ours.aperiodicity - theirs.aperiodicity)[both])) < 0.3, "aperiodicity differs"
