"""WORLD analysis: a recording becomes a spectrum, log F0 and band aperiodicity."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median_high

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx._workers import Workers
from spssx.audio._aperiodicity import measure_aperiodicity
from spssx.audio._envelope import measure_spectrum
from spssx.audio._level import speech_level
from spssx.audio._pitch import any_pitch, pitch_range, track_pitch
from spssx.audio._reading import read_audio, resample
from spssx.audio._spec import MAX_RATE, MIN_RATE, AnalysisOptions, band_count
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec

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


def choose_spec(
    options: AnalysisOptions, paths: Sequence[Path], workers: Workers | None = None
) -> FeatureSpec:
    """Fills what `options` leaves open from a few recordings. Unreadable ones are reported when analysed."""
    workers = workers or Workers(1)
    recordings = [each for each in workers.map(_start_of, paths) if each]
    rate = options.rate or min(max(median_high([r for _, r in recordings] or [16000]), MIN_RATE), MAX_RATE)
    floor, ceiling = options.f0_floor, options.f0_ceiling
    if floor is None or ceiling is None:
        low, high = pitch_range(
            workers.map(lambda each: any_pitch(resample(*each, MIN_RATE), MIN_RATE), recordings)
        )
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


def _start_of(path: Path) -> tuple[Floats, int] | None:
    with suppress(InputError):
        samples, rate = read_audio(path)
        return samples[: _SAMPLE_SECONDS * rate].copy(), rate
    return None


def analyse(samples: Floats, spec: FeatureSpec) -> Features:
    """`samples` are at `spec.rate`."""
    samples = np.array(samples, np.float64)
    if samples.ndim != 1 or len(samples) == 0:
        raise ValueError(f"samples has shape {samples.shape}, but must have one dimension and not be empty")
    if not np.isfinite(samples).all():
        raise ValueError(f"samples[{np.isfinite(samples).argmin()}] is not finite")
    samples = levelled(samples, spec)
    f0 = track_pitch(samples, spec)
    spectrum, aperiodicity = measure_spectrum(samples, f0, spec), measure_aperiodicity(samples, f0, spec)
    return Features(spectrum, np.log(np.where(f0 > 0, f0, np.nan)), aperiodicity)


def levelled(samples: Floats, spec: FeatureSpec) -> Floats:
    if spec.level_db is None:
        return samples
    return samples * 10 ** (min(spec.level_db - speech_level(samples, spec.rate), _MAX_GAIN_DB) / 20)
