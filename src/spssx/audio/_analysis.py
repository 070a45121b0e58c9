"""WORLD analysis: a recording becomes a spectrum, log F0 and band aperiodicity."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median_high

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx.audio._cepstrum import mel_cepstrum
from spssx.audio._features import Features
from spssx.audio._level import speech_level
from spssx.audio._lsp import line_spectral_pairs
from spssx.audio._mgc import fit_envelope
from spssx.audio._pitch import frame_times, pitch_range, track_pitch
from spssx.audio._pyworld import pyworld
from spssx.audio._reading import read_audio, resample
from spssx.audio._spec import MAX_RATE, MIN_RATE, AnalysisOptions, FeatureSpec, band_count

# rate, order, alpha: the warping that best follows the mel scale at that rate.
_BY_RATE = np.array(
    [
        (8000, 19, 0.31),
        (16000, 24, 0.42),
        (22050, 34, 0.45),
        (32000, 39, 0.5),
        (44100, 44, 0.54),
        (48000, 44, 0.55),
    ]
)
_SAMPLE_SECONDS = 30  # of each recording, for choosing a spec
_LEVEL_DB = -23.0  # leaves room for a vocoder's peaks, which are higher than a speaker's
_MAX_GAIN_DB = 50
_POWER_FLOOR = 1e-12  # 19 dB under the rounding noise of 16 bits: digital silence stays near real silence
_BLOCK_FRAMES = 2000  # whole envelopes are held for this many frames at once
_D4C_RATE = 16000  # D4C reads outside its arrays at lower rates
_D4C_SECONDS = 0.025  # between measurements: about the length of D4C's window
_WORLD_LOCK = threading.Lock()  # WORLD's random state is global


def choose_spec(options: AnalysisOptions, paths: Sequence[Path]) -> FeatureSpec:
    """Fills what `options` leaves open from a few recordings. Unreadable ones are reported when analysed."""
    recordings = []
    for path in paths:
        with suppress(InputError):
            samples, own_rate = read_audio(path)
            recordings.append((samples[: _SAMPLE_SECONDS * own_rate].copy(), own_rate))
    rate = options.rate or min(max(median_high([r for _, r in recordings] or [16000]), MIN_RATE), MAX_RATE)
    floor, ceiling = options.f0_floor, options.f0_ceiling
    if floor is None or ceiling is None:
        low, high = pitch_range((resample(samples, r, MIN_RATE) for samples, r in recordings), MIN_RATE)
        floor = floor or min(low, (ceiling or high) / 2)
        ceiling = ceiling or max(high, 2 * floor)
    rates, orders, alphas = _BY_RATE.T
    return FeatureSpec(
        rate=rate,
        frame_shift=round(rate * options.frame_ms / 1000),
        spectrum_size=1 + (options.order or round(np.interp(rate, rates, orders))),
        aperiodicity_size=band_count(rate),
        alpha=round(float(np.interp(rate, rates, alphas)), 2) if options.alpha is None else options.alpha,
        stage=options.stage if options.spectrum == "mgc-lsp" else 0,
        f0_floor=float(floor),
        f0_ceiling=float(ceiling),
        level_db=_LEVEL_DB if options.even_levels else None,
    )


def analyse(samples: Floats, spec: FeatureSpec) -> Features:
    """`samples` are at `spec.rate`. Threads take turns; use processes to analyse in parallel."""
    samples = np.array(samples, np.float64)
    if samples.ndim != 1 or len(samples) == 0:
        raise ValueError(f"samples has shape {samples.shape}, but must have one dimension and not be empty")
    if not np.isfinite(samples).all():
        raise ValueError(f"samples[{np.isfinite(samples).argmin()}] is not finite")
    if spec.level_db is not None:
        samples *= 10 ** (min(spec.level_db - speech_level(samples, spec.rate), _MAX_GAIN_DB) / 20)
    f0 = track_pitch(samples, spec)
    with _WORLD_LOCK:
        spectrum, aperiodicity = _spectrum(samples, f0, spec), _aperiodicity(samples, f0, spec)
    return Features(spectrum, np.log(np.where(f0 > 0, f0, np.nan)), aperiodicity)


def _spectrum(samples: Floats, f0: Floats, spec: FeatureSpec) -> Floats:
    world = pyworld()
    size = max(world.get_cheaptrick_fft_size(spec.rate, spec.f0_floor), 512)
    # CheapTrick would take a frame whose window does not fit for an unvoiced one.
    f0 = np.where(f0 > 0, np.maximum(f0, world.get_cheaptrick_f0_floor(spec.rate, size) + 0.01), 0)
    times = frame_times(len(f0), spec)
    blocks = []
    for first in range(0, len(f0), _BLOCK_FRAMES):
        block = slice(first, first + _BLOCK_FRAMES)
        power = world.cheaptrick(samples, f0[block], times[block], spec.rate, fft_size=size)
        blocks.append(_coded((power + _POWER_FLOOR) * spec.full_scale**2, spec))
    return np.concatenate(blocks)


def _coded(power: Floats, spec: FeatureSpec) -> Floats:
    if not spec.stage:
        return mel_cepstrum(np.log(power) / 2, spec.spectrum_size, spec.alpha)
    log_gain, polynomials = fit_envelope(power, spec.spectrum_size, spec.alpha, spec.stage)
    return np.column_stack(
        [log_gain if spec.log_gain else np.exp(log_gain), line_spectral_pairs(polynomials)]
    )


def _aperiodicity(samples: Floats, f0: Floats, spec: FeatureSpec) -> Floats:
    """D4C at both ends of each voiced stretch and at steps within it, joined by straight lines."""
    bands = np.zeros((len(f0), spec.aperiodicity_size))
    voiced = np.flatnonzero(f0)
    if len(voiced) == 0:
        return bands
    starts, ends = np.diff(voiced, prepend=-2) > 1, np.diff(voiced, append=len(f0) + 1) > 1
    since_start = voiced - np.maximum.accumulate(voiced * starts)
    measured = voiced[ends | (since_start % max(round(_D4C_SECONDS / spec.frame_seconds), 1) == 0)]
    rate, times = max(spec.rate, _D4C_RATE), frame_times(len(f0), spec)[measured]
    samples = resample(samples, spec.rate, rate)
    # With a threshold, D4C would overrule the pitch tracker and devoice bright frames.
    ratio = pyworld().d4c(samples, f0[measured], times, rate, threshold=0.0, fft_size=512)
    decibels = pyworld().code_aperiodicity(ratio, rate)
    for band, values in zip(bands.T, np.nan_to_num(decibels).clip(-60, 0).T, strict=True):
        band[voiced] = np.interp(voiced, measured, values)
    return bands
