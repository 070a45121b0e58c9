"""The engine's vocoders, for features that need not come from a voice.

"world" differs from pyworld's synthesis in four ways. It keeps the part of a response that comes before the
pulse, where pyworld fills a steep fall of the envelope with energy. It holds F0 to the end of a voiced
stretch. High aperiodicity never devoices a frame. Between frames it interpolates the log spectrum.

"filter" gives hts_engine's samples to within rounding. It reaches a frame's spectrum at the frame's end, so
its sound is about half a frame later. An imported voice with a third stream always uses it; RHVoice's bands
are only approximated, since that engine's own filters lie outside the voice file.
"""

from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np

from spssx._arrays import Floats
from spssx._core import speech as engine
from spssx._core.models import Archive
from spssx._options import option
from spssx.voice._archive import archive_of
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec


@dataclass(frozen=True)
class SynthesisOptions:
    """The [synthesis] table."""

    vocoder: Literal["world", "filter"] = "world"  # "filter" is MLSA, or MGLSA for MGC-LSP
    excitation: Literal["mixed", "pulse"] = "mixed"  # "pulse" adds no noise to voiced frames
    postfilter: float = option(0.0, 0, 1)  # hts_engine's beta
    refine: bool = False  # training gives the voice a refiner
    reflections: float = option(0.0, 0, 1)  # of a small room: their amplitude against the direct sound's
    question_rise: float = option(0.0, 0, 12)  # semitones above the mean, where a yes-or-no question ends
    noise_ms: float = option(2.0, 1, 10)  # the length of "world"'s bursts of noise; longer ones are cheaper


def vocode(features: Features, spec: FeatureSpec, options: SynthesisOptions) -> Floats:
    """float32 samples, `spec.frame_shift` for each frame. Full scale is 1, and peaks are not clipped."""
    features.check(spec)
    return engine.vocode(_settings(spec, options), features) if len(features) else np.zeros(0, np.float32)


def mel_cepstra(spectrum: Floats, spec: FeatureSpec, postfilter: float = 0.0) -> Floats:
    """A spectrum of either kind as the vocoder takes it: stable, and for a full scale of 1."""
    return engine.mel_cepstra(_settings(spec, SynthesisOptions(postfilter=postfilter)), spectrum)


def low_pass_filters(aperiodicity: Floats, spec: FeatureSpec) -> Floats:
    """For each row, a filter L for the pulses; noise goes through 1 - L."""
    return engine.low_pass_filters(_settings(spec, SynthesisOptions()), aperiodicity)


def _settings(spec: FeatureSpec, options: SynthesisOptions) -> Archive:
    return archive_of({"features": asdict(spec), "synthesis": asdict(options)})
