"""Features become samples, block by block."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from spssx._arrays import Floats
from spssx._core import vocoder
from spssx._options import option
from spssx.audio._hts_streams import aperiodicity_curve, low_pass_filters
from spssx.audio._spectrum import as_filter_coefficients, as_mel_cepstra, mlsa_sections, prepared, too_extreme
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec

_BLOCK_FRAMES = 50
_LOWEST_F0 = 20.0
_NO_NOISE_DB = -200.0


@dataclass(frozen=True)
class SynthesisOptions:
    """The [synthesis] table."""

    vocoder: Literal["world", "filter"] = "world"  # "filter" is MLSA, or MGLSA for MGC-LSP
    excitation: Literal["mixed", "pulse"] = "mixed"  # "pulse" adds no noise to voiced frames
    postfilter: float = option(0.0, 0, 1)  # hts_engine's beta


def vocode(features: Features, spec: FeatureSpec, options: SynthesisOptions) -> Floats:
    """float32 samples, `spec.frame_shift` for each frame. Full scale is 1, and peaks are not clipped."""
    return np.concatenate([np.zeros(0, np.float32), *vocode_blocks(features, spec, options)])


def vocode_blocks(features: Features, spec: FeatureSpec, options: SynthesisOptions) -> Iterator[Floats]:
    """Each block is made when it is asked for. An imported voice's third stream needs the filters."""
    features.check(spec)
    if len(features) == 0:
        return
    spectrum = prepared(features.spectrum, spec, options.postfilter)
    log_f0 = features.log_f0.astype(np.float64).clip(np.log(_LOWEST_F0), np.log(spec.rate / 2))
    f0 = np.nan_to_num(np.exp(log_f0))
    mixed = options.excitation == "mixed" and spec.aperiodicity_size > 0
    speak = _world if options.vocoder == "world" and spec.aperiodicity_kind == "bands" else _filter
    for index, block in enumerate(speak(spectrum, f0, features.aperiodicity, mixed, spec)):
        if not np.isfinite(block).all():
            raise too_extreme(index * _BLOCK_FRAMES + int(np.isfinite(block).argmin()) // spec.frame_shift)
        yield block


def _world(spectrum: Floats, f0: Floats, bands: Floats, mixed: bool, spec: FeatureSpec) -> Iterator[Floats]:
    knots, decibels = aperiodicity_curve(bands, spec.rate)
    if not mixed:
        decibels[:] = _NO_NOISE_DB
    cepstra = as_mel_cepstra(spectrum, spec)
    world = vocoder.WorldSynthesiser(cepstra, f0, decibels, knots, spec.rate, spec.frame_shift, spec.alpha)
    for first in range(0, len(f0), _BLOCK_FRAMES):
        yield world.read(min(len(f0) - first, _BLOCK_FRAMES) * spec.frame_shift)


def _filter(spectrum: Floats, f0: Floats, third: Floats, mixed: bool, spec: FeatureSpec) -> Iterator[Floats]:
    b = as_filter_coefficients(spectrum, spec)
    sections = 1 if spec.stage else mlsa_sections(b, spec.alpha)
    periods = np.divide(spec.rate, f0, out=np.zeros_like(f0), where=f0 > 0)

    def low_pass(block: slice) -> Floats:
        return low_pass_filters(third[block], spec) if mixed else third[block, :0]

    source = vocoder.Excitation(spec.frame_shift, low_pass(slice(1)).shape[1])
    tract = vocoder.SynthesisFilter(spec.spectrum_size, spec.frame_shift, spec.alpha, spec.stage, sections)
    for first in range(0, len(f0), _BLOCK_FRAMES):
        block = slice(first, first + _BLOCK_FRAMES)
        yield tract.run(b[block], source.run(periods[block], low_pass(block)))
