"""A voice between other voices."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

import numpy as np

from spssx._errors import InputError, log
from spssx.adaptation._mixed_refiner import mixed_refiner
from spssx.adaptation._other_features import in_features
from spssx.voice._model import STREAMS, GlobalVariance, StreamModel
from spssx.voice._parts import VoiceParts
from spssx.voice._record import joined_notices
from spssx.voice._spec import FeatureSpec
from spssx.voice._voice import Voice

_FRAME_TOLERANCE = 0.01  # 5 ms is not a whole number of samples at every rate


def mix(voices: Sequence[Voice | str | PathLike[str]], *, weights: Sequence[float] | None = None) -> Voice:
    """Interpolates spectrum, pitch, voicing and timing. `weights`, equal by default, are scaled to sum to 1.

    The voices may be of different models and rates; the mix has the lowest rate, and reads text as the first
    voice does. Raises InputError if they do not speak the same language and labels.
    """
    if isinstance(voices, str | PathLike | Voice) or len(voices) < 2:
        raise InputError("there is nothing to mix; give two voices or more.")
    shares = _shares([1.0] * len(voices) if weights is None else weights, len(voices))
    every = [trained_parts(voice, "mixed") for voice in voices]
    for number, parts in enumerate(every[1:], 2):
        if reason := _mismatch(every[0], parts):
            raise InputError(f"voices 1 and {number} cannot be mixed: {reason}.")
    every, shares = [p for p, share in zip(every, shares, strict=True) if share], [s for s in shares if s]
    spec = min((parts.spec for parts in every), key=lambda spec: (spec.rate, spec.spectrum_size))
    if any(parts.spec.rate != spec.rate for parts in every):
        log.info("The mix speaks at %d Hz, the lowest of the voices' rates.", spec.rate)
    floor, ceiling = min(p.spec.f0_floor for p in every), max(p.spec.f0_ceiling for p in every)
    spec = replace(spec, f0_floor=floor, f0_ceiling=ceiling)
    return Voice(_interpolate([in_features(parts, spec) for parts in every], shares))


def trained_parts(voice: Voice | str | PathLike[str], purpose: str) -> VoiceParts:
    parts = (voice if isinstance(voice, Voice) else Voice.load(voice))._parts
    if parts.imported:
        raise InputError(
            f"an .htsvoice cannot be {purpose}, as it holds no aperiodicity and no training contexts; "
            "use a .spssx voice."
        )
    return parts


def label_format(context: str) -> str:
    """The markers of a label's sections, such as "/A:/B:", which say what its fields mean."""
    return "".join(re.findall(r"/[A-Z]+:", context))


def _shares(weights: Sequence[float], count: int) -> list[float]:
    if len(weights) != count:
        raise InputError(f"there are {count} voices but {len(weights)} weights; give one weight a voice.")
    if not all(0 <= weight < math.inf for weight in weights) or not any(weights):
        raise InputError(f"the weights are {list(weights)}; none may be negative, and one must be above 0.")
    scaled = np.divide(weights, max(weights))
    return (scaled / scaled.sum()).tolist()


def _mismatch(a: VoiceParts, b: VoiceParts) -> str | None:
    if (
        a.front_end
        and b.front_end
        and a.front_end.language.split("-")[0] != b.front_end.language.split("-")[0]
    ):
        return f"one speaks {a.front_end.language} and the other {b.front_end.language}; use one language"
    formats = {label_format(parts.seeds.partition("\n")[0]) for parts in (a, b) if parts.seeds}
    if len(formats) > 1 or not set().union(*a.questions.patterns) & set().union(*b.questions.patterns):
        return "they read different kinds of labels; train both from text, or both on labels of one kind"
    if not math.isclose(a.spec.frame_seconds, b.spec.frame_seconds, rel_tol=_FRAME_TOLERANCE):
        return "their frames differ in length; train both with the same frame_ms"
    if (a.spec.stage or b.spec.stage) and _spectrum_kind(a.spec) != _spectrum_kind(b.spec):
        return "MGC-LSP mixes only with its like; train both with the same [analysis] options"
    return None


def _spectrum_kind(spec: FeatureSpec) -> tuple[float, ...]:
    return spec.rate, spec.spectrum_size, spec.alpha, spec.stage


def _interpolate(every: Sequence[VoiceParts], shares: Sequence[float]) -> VoiceParts:
    first = every[0]
    own = {
        f"questions{i}": p.questions.stored() for i, p in enumerate(every) if p.questions != first.questions
    }
    models, spreads = {}, {}
    for stream in STREAMS:
        members = {f"member{i}": parts.models[stream].stored for i, parts in enumerate(every)}
        models[stream] = StreamModel(
            stream, {"model": "mixed", "weights": np.array(shares), **members, **own}
        )
        if all(stream in parts.global_variance for parts in every):
            each = [parts.global_variance[stream] for parts in every]
            mean, variance = np.average([(one.mean, one.variance) for one in each], axis=0, weights=shares)
            spreads[stream] = GlobalVariance(mean, variance)
    record = {
        "mixed_from": [
            {"weight": share, **{k: v for k, v in parts.record.items() if k not in ("notice", "utterances")}}
            for parts, share in zip(every, shares, strict=True)
        ],
        "utterances": sorted({name for parts in every for name in parts.record.get("utterances", ())}),
        "notice": joined_notices(parts.record.get("notice") for parts in every),
    }
    front_end = next((parts.front_end for parts in every if parts.front_end), None)
    refiner = mixed_refiner([parts.refiner for parts in every], shares)
    synthesis = replace(first.synthesis, refine=any(parts.synthesis.refine for parts in every))
    return VoiceParts(
        first.spec, first.questions, models, spreads, synthesis, front_end, record, first.seeds, refiner
    )
