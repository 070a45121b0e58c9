"""An .htsvoice as the parts of a voice, so that it speaks by the same code as any other."""

from typing import Any, Self

import numpy as np

from spssx._arrays import Arrays, Bools, Floats, Ints
from spssx._errors import log
from spssx._options import parse_options
from spssx.audio._vocoder import SynthesisOptions
from spssx.generation._global_variance import GlobalVariance
from spssx.generation._trajectory import state_trajectory
from spssx.voice._contexts import Contexts
from spssx.voice._hts._contents import HtsStream, HtsVoice
from spssx.voice._model import Request, StateGaussians, StreamModel
from spssx.voice._parts import VoiceParts
from spssx.voice._questions import QuestionSet
from spssx.voice._spec import FeatureSpec

_LEAST_VARIANCE = 1e-12  # files write 0 for what is fixed
_PLACES = {"spectrum": 0, "pitch": 1, "voicing": 1, "aperiodicity": 2}


class ImportedModel(StreamModel):
    """One stream of `source`. It is in no registry: it is neither trained nor kept in a voice file."""

    name = "htsvoice"

    def __init__(self, source: HtsVoice, stream: str, held: HtsStream | None) -> None:
        self.source, self.stream, self.options, self._held = source, stream, None, held
        self._gv_off = QuestionSet(["off"], [source.gv_off])

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        if self.stream == "duration":
            rows = self.source.duration.look_up(contexts.answers)
        elif self._held is None:
            rows = np.empty((len(contexts), self.source.states, 0))
        else:
            rows = self._held.clusters.look_up(contexts.answers)
            if self.stream == "voicing":
                weight = rows[..., -1:] if self._held.multi_space else np.ones_like(rows[..., -1:])
                return StateGaussians(weight, np.ones_like(weight))
        half = rows.shape[-1] // 2
        return StateGaussians(rows[..., :half], np.maximum(rows[..., half : 2 * half], _LEAST_VARIANCE))

    def generate(self, request: Request) -> Floats:
        if self.stream == "voicing":
            return super().generate(request)
        contexts, durations, held = request.contexts, request.durations, self._held
        gaussians = self.states(contexts)
        if held is None:
            return np.empty((durations.sum(), 0))
        if len(held.windows) == 1:
            static = gaussians.mean.reshape(-1, held.size) / held.windows[0].sum()
            trajectory = np.repeat(static, durations.ravel(), axis=0)
        else:
            trajectory = state_trajectory(
                gaussians.mean, gaussians.variance, durations, self.windows, request.voiced
            )
        if request.global_variance is None or held.global_variance is None:
            return trajectory
        target = held.global_variance.look_up(contexts.answers[:1])[0, 0, : held.size]
        speech = np.repeat(~self._gv_off.ask(contexts.labels).dense()[:, 0], durations.sum(axis=1))
        return _stretched(trajectory, speech if request.voiced is None else speech & request.voiced, target)

    @property
    def windows(self) -> Floats:
        given = self._held.windows if self._held else (np.ones(1),)
        half = max(map(len, given)) // 2
        windows = np.zeros((len(given), 2 * half + 1))
        for row, taps in zip(windows, given, strict=True):
            row[half - len(taps) // 2 :][: len(taps)] = taps  # an even window reaches further back than ahead
        return windows

    def summary(self) -> str:
        clusters = self.source.duration if self.stream == "duration" else self._held and self._held.clusters
        return f"{sum(map(len, clusters.rows)):,} leaves" if clusters else "none"

    @classmethod
    def fit(cls, data: Any, stream: str, options: Any) -> Self:
        raise TypeError("an imported model cannot be trained")

    def arrays(self) -> Arrays:
        raise TypeError("an imported model is written by export")

    @classmethod
    def from_arrays(cls, stream: str, options: Any, arrays: Arrays) -> Self:
        raise TypeError("an imported model is read from its .htsvoice")


def imported_parts(voice: HtsVoice, where: str) -> VoiceParts:
    """Raises ValueError if the streams cannot play the parts that their places give them."""
    streams = list(voice.streams[:3])
    if streams[0].multi_space or streams[1].size != 1:
        raise ValueError("its first two streams are not a spectrum and a log F0")
    kind = _excitation_kind(streams[2]) if len(streams) > 2 else None
    if kind is None:
        del streams[2:]
    if unused := [stream.name for stream in voice.streams[len(streams) :]]:
        log.warning(
            f"{where}: speaking without its stream {', '.join(map(repr, unused))}, whose use is unknown."
        )
    held = {stream: streams[place] for stream, place in _PLACES.items() if place < len(streams)}
    spec = {
        "rate": voice.rate,
        "frame_shift": voice.frame_shift,
        "spectrum_size": streams[0].size,
        "aperiodicity_size": streams[2].size if kind else 0,
        "aperiodicity_kind": kind or "low-pass",
        "full_scale": 32768.0,
        **_filter_options(streams[0].option),
    }
    return VoiceParts(
        parse_options(FeatureSpec, spec, "its"),
        voice.questions,
        {stream: ImportedModel(voice, stream, held.get(stream)) for stream in (*_PLACES, "duration")},
        # The first leaf stands for the tree, which the model asks afresh for each utterance.
        {
            stream: GlobalVariance(*entry.global_variance.rows[0][0].reshape(2, -1))
            for stream, entry in held.items()
            if entry.global_variance and stream != "voicing"
        },
        SynthesisOptions(vocoder="filter", excitation="mixed", postfilter=0.0),
        record={"notice": voice.notice or voice.comment},
    )


def _stretched(trajectory: Floats, speech: Bools, target: Floats) -> Floats:
    """Global variance in full, however short the utterance, as hts_engine applies it."""
    frames = trajectory[speech]
    if len(frames):
        centre = frames.mean(axis=0)
        frames -= centre
        spread = np.einsum("td,td->d", frames, frames) / len(frames)
        trajectory[speech] = centre + frames * np.sqrt(target / np.maximum(spread, _LEAST_VARIANCE))
    return trajectory


def _excitation_kind(stream: HtsStream) -> str | None:
    if stream.multi_space:
        return None
    if stream.name.upper() == "BAP":
        return "rhvoice"
    return "low-pass" if stream.size % 2 else None


def _filter_options(option: str) -> dict[str, Any]:
    given = dict(item.strip().partition("=")[::2] for item in option.split(","))
    try:
        alpha, stage, log_gain = (float(given.get(key, 0)) for key in ("ALPHA", "GAMMA", "LN_GAIN"))
        return {"alpha": alpha, "stage": int(stage), "log_gain": log_gain == 1}
    except (ValueError, OverflowError):
        raise ValueError(f"the option {option[:60]!r} cannot be read") from None
