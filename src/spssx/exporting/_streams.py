"""A voice's trees and Gaussians as the streams that hts_engine expects."""

from collections.abc import Mapping

import numpy as np

from spssx import __version__
from spssx._arrays import Floats
from spssx.exporting._htsvoice import Clusters, HtsStream, HtsVoice
from spssx.regions._hard_tree import HardTree
from spssx.voice._label import is_pause, phone_span
from spssx.voice._parts import VoiceParts
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import low_pass_filters
from spssx.voice._wav import PCM_SCALE


def engine_voice(parts: VoiceParts, clusters: Mapping[str, Clusters]) -> HtsVoice:
    spec, notice = parts.spec, str(parts.record.get("notice") or "")
    size = spec.spectrum_size
    louder = [
        np.hstack([engine_spectrum(rows[:, :size], spec), rows[:, size:]])
        for rows in clusters["spectrum"].rows
    ]
    option = f"ALPHA={spec.alpha}" + (f",GAMMA={spec.stage},LN_GAIN={spec.log_gain:d}" if spec.stage else "")
    streams = [
        HtsStream(
            "LSP" if spec.stage else "MCP",
            size,
            _windows(parts, "spectrum"),
            Clusters(clusters["spectrum"].trees, tuple(louder)),
            option=option,
            global_variance=_global_variance(parts, "spectrum"),
        ),
        HtsStream(
            "LF0",
            1,
            _windows(parts, "pitch"),
            clusters["pitch"],
            multi_space=True,
            global_variance=_global_variance(parts, "pitch"),
        ),
    ]
    if parts.synthesis.excitation == "mixed":
        streams.append(_low_pass(parts, clusters["aperiodicity"]))
    return HtsVoice(
        spec.rate,
        spec.frame_shift,
        parts.questions,
        clusters["duration"],
        tuple(streams),
        _pause_patterns(parts.seeds.split("\n")),
        label_format="SPSSX" if parts.front_end else HtsVoice.label_format,
        comment=f"Made by spssx {__version__}." + " Its terms of use end this file." * bool(notice),
        notice=notice,
    )


def engine_spectrum(means: Floats, spec: FeatureSpec) -> Floats:
    """Static means as hts_engine takes them: it writes the filter's output as 16-bit values, unscaled."""
    scaled, factor = np.array(means, np.float64), PCM_SCALE / spec.full_scale
    if spec.stage and not spec.log_gain:
        scaled[:, 0] *= factor
    else:
        scaled[:, 0] += np.log(factor)
    return scaled


def _low_pass(parts: VoiceParts, bands: Clusters) -> HtsStream:
    """The engine has no aperiodicity: it takes a filter for the pulses, and adds noise for the rest."""
    filters = [low_pass_filters(rows[:, : parts.spec.aperiodicity_size], parts.spec) for rows in bands.rows]
    rows = tuple(np.hstack([taps, np.zeros_like(taps)]) for taps in filters)
    return HtsStream("LPF", filters[0].shape[1], (np.ones(1),), Clusters(bands.trees, rows))


def _windows(parts: VoiceParts, stream: str) -> tuple[Floats, ...]:
    windows = []
    for taps in parts.models[stream].windows:
        while len(taps) > 1 and taps[0] == taps[-1] == 0:
            taps = taps[1:-1]
        windows.append(taps)
    return tuple(windows)


def _global_variance(parts: VoiceParts, stream: str) -> Clusters | None:
    if (spread := parts.global_variance.get(stream)) is None:
        return None
    one_leaf = HardTree(*np.empty((3, 0), np.int32))
    return Clusters((one_leaf,), (np.hstack([spread.mean, spread.variance])[None],))


def _pause_patterns(contexts: list[str]) -> tuple[str, ...]:
    patterns = set()
    for context in contexts:
        start, end = phone_span(context)
        if is_pause(context[start:end]):
            patterns.add(
                "*" * (start > 0) + context[max(start - 1, 0) : end + 1] + "*" * (end < len(context))
            )
    return tuple(sorted(patterns))
