"""The vocoders against pyworld's synthesis and SPTK's filter."""

import subprocess
import tempfile

import numpy as np
from tests.world_peer import pyworld

from bench.speed._timing import Row, best_seconds
from bench.speed.analysis import dev_recordings
from spssx._arrays import Floats
from spssx._core import vocoder
from spssx._core.speech import filter_coefficients
from spssx.audio._analysis import analyse
from spssx.audio._cepstrum import log_amplitude
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import SynthesisOptions, vocode


def pyworld_inputs(features: Features, spec: FeatureSpec) -> tuple[Floats, Floats, Floats, int, float]:
    """The arguments of pyworld.synthesize. Its frames start half a frame before ours, so one is put first."""
    size = pyworld().get_cheaptrick_fft_size(spec.rate)
    rows = Features.unpack(features.packed()[np.r_[0, : len(features)]].astype(np.float64), spec)
    power = np.exp(2 * log_amplitude(rows.spectrum, size // 2 + 1, spec.alpha))
    ratio = pyworld().decode_aperiodicity(np.minimum(rows.aperiodicity, 0), spec.rate, size)
    return np.nan_to_num(np.exp(rows.log_f0)), power, ratio, spec.rate, 1000 * spec.frame_seconds


def pyworld_vocode(features: Features, spec: FeatureSpec) -> Floats:
    """`vocode` by pyworld, for comparisons with systems that were scored through it."""
    samples = pyworld().synthesize(*pyworld_inputs(features, spec))
    return samples[spec.frame_shift // 2 :][: len(features) * spec.frame_shift]


def measure() -> list[Row]:
    recordings, spec = dev_recordings(6)
    features = analyse(np.concatenate(recordings), spec)
    work = f"{len(features) * spec.frame_seconds:.0f} s at 16 kHz"
    return [_world(features, spec, work), _mlsa(features, spec, work)]


def _world(features: Features, spec: FeatureSpec, work: str) -> Row:
    options = SynthesisOptions()
    heard = [analyse(y, spec) for y in (vocode(features, spec, options), pyworld_vocode(features, spec))]
    both = np.isfinite(heard[0].log_f0 + heard[1].log_f0)
    assert np.median(np.abs(heard[0].log_f0 - heard[1].log_f0)[both]) < 0.005, "pitch differs"
    assert np.median(np.abs(heard[0].spectrum - heard[1].spectrum)[both]) < 0.08, "spectra differ"
    inputs = pyworld_inputs(features, spec)
    ours = best_seconds(lambda: vocode(features, spec, options))
    return Row(
        f"WORLD synthesis, {work}", ours, "pyworld", best_seconds(lambda: pyworld().synthesize(*inputs))
    )


def _mlsa(features: Features, spec: FeatureSpec, work: str) -> Row:
    b = filter_coefficients(features.spectrum, spec.alpha).astype(np.float32)
    noise = np.random.default_rng(0).standard_normal(len(b) * spec.frame_shift, np.float32)

    def ours() -> Floats:
        return vocoder.SynthesisFilter(spec.spectrum_size, spec.frame_shift, spec.alpha, 0, 1).run(b, noise)

    with tempfile.NamedTemporaryFile() as file:
        b[np.r_[0, : len(b)]].tofile(file.name)
        command = f"sptk mlsadf -b -P 5 -m {b.shape[1] - 1} -a {spec.alpha} -p {spec.frame_shift}".split()

        def theirs() -> Floats:
            done = subprocess.run(
                [*command, file.name], input=noise.tobytes(), capture_output=True, check=True
            )
            return np.frombuffer(done.stdout, np.float32)

        assert np.std(ours() - theirs()) < 1e-3 * np.std(ours()), "the filters differ"
        return Row(f"MLSA filter, {work}", best_seconds(ours), "SPTK", best_seconds(theirs))
