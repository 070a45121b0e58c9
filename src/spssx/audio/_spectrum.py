"""From a generated spectrum, of either kind, to what each vocoder takes."""

from collections.abc import Callable

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx.audio._cepstrum import all_pass_powers, filter_coefficients, log_amplitude, mean_weights, warp
from spssx.audio._lsp import lsp_polynomials, lsp_response, stabilise
from spssx.voice._spec import FeatureSpec

_BINS = 257
_BLOCK_FRAMES = 256  # spectra on a grid are held for this many frames at once
_LEAST_GAIN = 1e-10
_LARGEST_VALUE = 60  # in nepers: over 500 dB
_CEPSTRA_PER_LINE = 4  # the mel-cepstrum of an all-pole envelope has no last term; this many come close
_LARGEST_EXPONENT = 7.0  # of one MLSA section, which is unstable from 7.6
_MAX_SECTIONS = 16


def prepared(spectrum: Floats, spec: FeatureSpec, postfilter: float) -> Floats:
    """Stable, sharpened, and with a first column that is the log gain for a full scale of 1."""
    spectrum = spectrum.astype(np.float64)
    if spec.stage:
        spectrum[:, 1:] = stabilise(spectrum[:, 1:])
        if not spec.log_gain:
            spectrum[:, 0] = np.log(np.maximum(spectrum[:, 0], _LEAST_GAIN))
    spectrum[:, 0] -= np.log(spec.full_scale)
    if (extreme := np.abs(spectrum) > _LARGEST_VALUE).any():
        raise too_extreme(int(extreme.any(axis=1).argmax()))
    return _by_blocks(lambda rows: _sharpened(rows, spec, postfilter), spectrum) if postfilter else spectrum


def too_extreme(frame: int) -> InputError:
    return InputError(f"The spectrum at frame {frame} is too extreme to speak; the voice may be damaged.")


def as_mel_cepstra(spectrum: Floats, spec: FeatureSpec) -> Floats:
    if not spec.stage:
        return spectrum
    size = _CEPSTRA_PER_LINE * spec.spectrum_size

    def convert(rows: Floats) -> Floats:
        cepstra = 2 * np.fft.irfft(_lsp_log_amplitude(rows, np.linspace(0, np.pi, size + 1), spec))[:, :size]
        cepstra[:, 0] /= 2
        return cepstra

    return _by_blocks(convert, spectrum)


def as_filter_coefficients(spectrum: Floats, spec: FeatureSpec) -> Floats:
    """The log gain and b[1:] of the MLSA or MGLSA filter."""
    if not spec.stage:
        return filter_coefficients(spectrum, spec.alpha)
    b = filter_coefficients(_by_blocks(lsp_polynomials, spectrum[:, 1:]), spec.alpha)
    return np.hstack([spectrum[:, :1] - spec.stage * np.log(b[:, :1]), b[:, 1:] / b[:, :1]])


def mlsa_sections(b: Floats, alpha: float) -> int:
    """How many MLSA filters must share these coefficients for each to be stable."""
    powers = all_pass_powers(b.shape[1] + 1, b.shape[1], alpha)
    phi = (powers[1] + alpha) * powers[1:-1]
    parts = np.hstack([phi.real, phi.imag]).astype(np.float32)

    def largest_square(rows: Floats) -> Floats:
        return ((rows.astype(np.float32) @ parts).reshape(len(rows), 2, -1) ** 2).sum(axis=1).max(axis=1)

    largest = max(np.abs(b[:, 1]).max() * (1 + abs(alpha)), _by_blocks(largest_square, b[:, 2:]).max() ** 0.5)
    return int(min(largest // _LARGEST_EXPONENT + 1, _MAX_SECTIONS))


def _sharpened(spectrum: Floats, spec: FeatureSpec, beta: float) -> Floats:
    """hts_engine's postfilters, which deepen the valleys between formants and keep each frame's energy."""
    sharp = spectrum.copy()
    if spec.stage:
        below, above = np.diff(spectrum[:, 1:-1]), np.diff(spectrum[:, 2:])
        pull = below**2 / (below**2 + above**2)  # each line moves towards its nearer neighbour
        sharp[:, 2:-1] = spectrum[:, 1:-2] + beta * below + (1 - beta) * (below + above) * pull
        sharp[:, 1:] = stabilise(sharp[:, 1:])
    else:
        sharp[:, 2:] *= 1 + beta
    sharp[:, 0] += (_log_energy(spectrum, spec) - _log_energy(sharp, spec)) / 2
    return sharp


def _log_energy(spectrum: Floats, spec: FeatureSpec) -> Floats:
    if spec.stage:
        logs = _lsp_log_amplitude(spectrum, warp(np.linspace(0, np.pi, _BINS), spec.alpha), spec)
    else:
        logs = log_amplitude(spectrum, _BINS, spec.alpha)
    peak = logs.max(axis=1)
    return 2 * peak + np.log(np.exp(2 * (logs - peak[:, None])) @ mean_weights(_BINS))


def _lsp_log_amplitude(spectrum: Floats, warped: Floats, spec: FeatureSpec) -> Floats:
    return spectrum[:, :1] - spec.stage * np.log(np.abs(lsp_response(spectrum[:, 1:], warped)))


def _by_blocks(convert: Callable[[Floats], Floats], rows: Floats) -> Floats:
    return np.concatenate([convert(rows[t : t + _BLOCK_FRAMES]) for t in range(0, len(rows), _BLOCK_FRAMES)])
