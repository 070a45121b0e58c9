"""Keeping an export within what hts_engine's filter and its 16 bits can bear, by trying it out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spssx._arrays import Floats
from spssx._core.speech import filter_coefficients, mlsa_sections
from spssx.audio._cepstrum import log_gain
from spssx.exporting._htsvoice import Clusters, HtsVoice
from spssx.exporting._htsvoice_bytes import as_spoken
from spssx.exporting._streams import engine_spectrum
from spssx.training._seeds import RUN
from spssx.voice._features import Features
from spssx.voice._parts import VoiceParts
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import vocode

_TRIALS, _TRIAL_PHONES = 100, 25  # short, as global variance drives a short utterance hardest
_LARGEST_PEAK = 0.75  # of the trials, which leaves 2.5 dB for the sentences that they miss
_HEADROOM = 100  # lets a trial's peak be seen above full scale
_MARGIN = (
    1.05  # gives back most of what `mlsa_sections` keeps in hand, so that only real danger costs exactness
)


def within_limits(voice: HtsVoice, seeds: Sequence[str]) -> tuple[HtsVoice, dict[str, float]]:
    """The voice, with its spectrum's `contrast` and its `gain_db` lowered if they must be."""
    parts, trials = _trials(voice, seeds)
    spec, contrast = parts.spec, 1.0
    if not spec.stage:  # line spectral pairs are always stable
        b = filter_coefficients(np.concatenate([trial.spectrum for trial in trials]), spec.alpha)
        while mlsa_sections(b * (contrast / _MARGIN), spec.alpha) > 1:
            contrast *= 0.98
    if contrast < 1:
        voice = _flattened(voice, spec, contrast)
        parts, trials = _trials(voice, seeds)
    quiet = replace(spec, full_scale=spec.full_scale * _HEADROOM)
    peak = _HEADROOM * max(np.abs(vocode(trial, quiet, parts.synthesis)).max() for trial in trials)
    gain = _LARGEST_PEAK / max(float(peak), _LARGEST_PEAK)
    if gain < 1:
        louder = replace(spec, full_scale=spec.full_scale / gain)
        voice = _with_spectrum(voice, [engine_spectrum(r, louder) for r in voice.streams[0].clusters.rows])
    return voice, {"contrast": contrast, "gain_db": float(20 * np.log10(gain))}


def _trials(voice: HtsVoice, seeds: Sequence[str]) -> tuple[VoiceParts, list[Features]]:
    parts = as_spoken(voice)
    starts = range(0, max(len(seeds) - _TRIAL_PHONES, 1), RUN * max(len(seeds) // (RUN * _TRIALS), 1))
    asked = (parts.questions.ask(seeds[start : start + _TRIAL_PHONES]) for start in starts)
    return parts, [parts.generate(contexts, parts.state_durations(contexts)) for contexts in asked]


def _flattened(voice: HtsVoice, spec: FeatureSpec, contrast: float) -> HtsVoice:
    """Scales every log spectrum about its mean, and keeps each leaf's power."""
    stream, size = voice.streams[0], spec.spectrum_size
    scale = np.r_[1, np.full(size - 1, contrast)]
    of_means = np.tile(scale, len(stream.windows))

    flat = [rows * np.r_[of_means, of_means**2] for rows in stream.clusters.rows]
    for new, old in zip(flat, stream.clusters.rows, strict=True):
        new[:, 0] += log_gain(old[:, :size], spec.alpha) - log_gain(new[:, :size], spec.alpha)
    if spread := stream.global_variance:
        spread = Clusters(spread.trees, (spread.rows[0] * np.r_[scale**2, scale**4],))
        voice = replace(voice, streams=(replace(stream, global_variance=spread), *voice.streams[1:]))
    return _with_spectrum(voice, flat)


def _with_spectrum(voice: HtsVoice, rows: list[Floats]) -> HtsVoice:
    spectrum, *others = voice.streams
    return replace(
        voice, streams=(replace(spectrum, clusters=Clusters(spectrum.clusters.trees, tuple(rows))), *others)
    )
