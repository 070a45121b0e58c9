"""The spectrum of each frame: CheapTrick's envelope, as a mel-cepstrum or as MGC-LSP."""

import numpy as np

from spssx._arrays import Floats
from spssx._core.analysis import cheaptrick
from spssx.audio._cepstrum import mel_cepstrum
from spssx.audio._lsp import line_spectral_pairs
from spssx.audio._mgc import fit_envelope
from spssx.audio._pitch import frame_centres
from spssx.voice._spec import FeatureSpec

_UNVOICED_HZ = 500  # sets the window where there is no pitch, as in WORLD
_POWER_FLOOR = 1e-12  # 19 dB under the rounding noise of 16 bits: digital silence stays near real silence
_STAGE_RANGE = 1e-8  # an MGLSA stage that spans more than 80 dB blows up as its coefficients move
_BLOCK_FRAMES = 256  # whole envelopes are held for this many frames at once


def measure_spectrum(
    samples: Floats, f0: Floats, spec: FeatureSpec, unvoiced_hz: float = _UNVOICED_HZ
) -> Floats:
    size = max(1 << int(3 * spec.rate / spec.f0_floor + 1).bit_length(), 512)  # holds three periods
    periods = np.clip(spec.rate / np.where(f0 > 0, f0, unvoiced_hz), 4, (size - 3) / 3)
    centres = frame_centres(len(f0), spec)
    blocks = []
    for first in range(0, len(f0), _BLOCK_FRAMES):
        block = slice(first, first + _BLOCK_FRAMES)
        blocks.append(_coded(cheaptrick(samples, centres[block], periods[block], size), spec))
    return np.concatenate(blocks)


def _coded(log_power: Floats, spec: FeatureSpec) -> Floats:
    power = (np.exp(log_power) + _POWER_FLOOR) * spec.full_scale**2
    if not spec.stage:
        return mel_cepstrum(np.log(power) / 2, spec.spectrum_size, spec.alpha)
    power = power + power.max(axis=1, keepdims=True) * _STAGE_RANGE**spec.stage
    log_gain, polynomials = fit_envelope(power, spec.spectrum_size, spec.alpha, spec.stage)
    return np.column_stack(
        [log_gain if spec.log_gain else np.exp(log_gain), line_spectral_pairs(polynomials)]
    )
