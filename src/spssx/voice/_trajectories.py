"""The features of an utterance before they become sound."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx._errors import InputError
from spssx.voice._controls import Controls, change_pitch, change_speed
from spssx.voice._features import Features
from spssx.voice._generate import generate_features
from spssx.voice._label import Label, phone_of
from spssx.voice._parts import VoiceParts
from spssx.voice._speech import Span
from spssx.voice._timing import state_durations

_ABSURD = 1e6  # above any feature, even a linear gain in 16-bit steps


@dataclass(eq=False)
class Trajectories:
    """One row a frame. Edit the arrays in place or put others there, then call `Voice.vocode`."""

    spectrum: Floats = field(repr=False)  # (frames, coefficients)
    log_f0: Floats = field(repr=False)  # (frames,): the natural logarithm of Hz, NaN where unvoiced
    aperiodicity: Floats = field(repr=False)  # (frames, bands)
    frame_seconds: float
    phones: tuple[Span, ...] = field(default=(), repr=False)
    words: tuple[Span, ...] = field(default=(), repr=False)


def plan_utterances(
    parts: VoiceParts, labels: Iterable[Label], controls: Controls, keep_timing: bool = False
) -> Iterator[Trajectories]:
    """The trajectories of each label in turn, timed as if they were spoken one after another."""
    spoken = 0
    for label in labels:
        durations, features = _generate(parts, label, keep_timing, controls.gv)
        features = change_speed(change_pitch(features, controls), controls.speed)
        frames = len(features.log_f0)
        edges = np.rint(offsets_of(durations.sum(axis=1)) * (frames / durations.sum()))
        times = ((spoken + edges) * parts.spec.frame_seconds).tolist()
        yield Trajectories(
            features.spectrum,
            features.log_f0,
            features.aperiodicity,
            parts.spec.frame_seconds,
            tuple(map(Span, map(phone_of, label.contexts), times, times[1:], label.contexts)),
            tuple(
                Span(w.text, times[w.first_phone], times[w.end_phone], "", (w.start, w.end))
                for w in label.words
            ),
        )
        spoken += frames


def _generate(parts: VoiceParts, label: Label, keep_timing: bool, gv: bool) -> tuple[Ints, Features]:
    """A voice's numbers can be well formed and yet absurd, which shows only when a leaf is reached."""
    contexts = parts.questions.ask(label.contexts)
    try:
        with np.errstate(all="ignore"):
            durations = state_durations(parts, contexts, label if keep_timing else None)
            features = generate_features(parts, contexts, durations, gv)
        for name, values in (vars(features) | {"log_f0": np.nan_to_num(features.log_f0)}).items():
            if not -_ABSURD < values.min(initial=0) <= values.max(initial=0) < _ABSURD:
                raise ValueError(f"its {name} is out of all range")
    except InputError:
        raise
    except (ValueError, IndexError) as error:
        raise InputError(f"the voice cannot speak ({error}); its file may be damaged.") from error
    return durations, features


def join_trajectories(pieces: Sequence[Trajectories]) -> Trajectories:
    return Trajectories(
        np.concatenate([piece.spectrum for piece in pieces]),
        np.concatenate([piece.log_f0 for piece in pieces]),
        np.concatenate([piece.aperiodicity for piece in pieces]),
        pieces[0].frame_seconds,
        tuple(phone for piece in pieces for phone in piece.phones),
        tuple(word for piece in pieces for word in piece.words),
    )


def checked_features(parts: VoiceParts, trajectories: Trajectories) -> Features:
    """Raises ValueError, saying where, if an edit left something that cannot be vocoded."""
    if not np.isclose(trajectories.frame_seconds, parts.spec.frame_seconds):
        raise ValueError(f"frame_seconds is {trajectories.frame_seconds}, not {parts.spec.frame_seconds}")
    arrays = trajectories.spectrum, trajectories.log_f0, trajectories.aperiodicity
    features = Features(*(np.asarray(array, np.float64) for array in arrays))
    features.check(parts.spec)
    if not len(features):
        raise ValueError("the trajectories have no frames")
    return features
