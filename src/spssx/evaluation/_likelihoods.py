"""How probable a voice finds a recording, and its own speech."""

import numpy as np

from spssx._arrays import Floats, Ints
from spssx.alignment._hsmm_fitting import LEAST_PROBABILITY
from spssx.evaluation._measures import JUDGED, Tally, tally_of
from spssx.generation._windows import append_deltas
from spssx.voice._contexts import Contexts
from spssx.voice._features import Features
from spssx.voice._model import Request, StreamModel
from spssx.voice._parts import VoiceParts


def natural_likelihoods(parts: VoiceParts, contexts: Contexts, durations: Ints, natural: Features) -> Tally:
    """log p(o, d | λ) a frame, along the path that `durations` gives. The streams add up to the total."""
    voiced = np.isfinite(natural.log_f0)
    lengths = parts.models["duration"].states(contexts)
    weight = parts.models["voicing"].states(contexts, durations).mean[..., 0]
    weight = np.repeat(weight.clip(LEAST_PROBABILITY, 1 - LEAST_PROBABILITY), durations.ravel())
    sums = {
        "duration": _log_normal(durations[:, None], lengths.mean, lengths.variance).sum(),
        "voicing": np.log(np.where(voiced, weight, 1 - weight)).sum(),
    }
    measurable = parts.spec.aperiodicity_kind == "bands"
    for stream in ("spectrum", "pitch", "aperiodicity") if measurable else ("spectrum", "pitch"):
        request = _request(stream, contexts, durations, natural, natural)
        sums[stream] = _hmm_likelihood(parts.models[stream], request, _statics(natural, stream))
    tally = {f"log_likelihood_{stream}": (float(sums[stream]), float(len(voiced))) for stream in sums}
    return tally | {"log_likelihood": (float(sum(sums.values())), len(voiced))}


def generated_likelihoods(
    parts: VoiceParts, contexts: Contexts, durations: Ints, generated: Features, natural: Features
) -> Tally:
    """The rich-context paper's measures: HMM likelihood a frame, global-variance likelihood a sentence."""
    tally: Tally = {}
    for stream in JUDGED:
        request, statics = (
            _request(stream, contexts, durations, generated, natural),
            _statics(generated, stream),
        )
        total = _hmm_likelihood(parts.models[stream], request, statics)
        tally[f"generated_likelihood_{stream}"] = total, len(statics)
        heard = np.repeat(~contexts.pauses, durations.sum(axis=1)) & np.isfinite(statics[:, 0])
        speech, usual = statics[heard], parts.global_variance.get(stream)
        if usual is not None and len(speech) > 1:
            density = _log_normal(speech.var(axis=0), usual.mean, usual.variance)
            tally[f"gv_likelihood_{stream}"] = tally_of(density.sum(keepdims=True))
    return tally


def _statics(features: Features, stream: str) -> Floats:
    return features.log_f0[:, None] if stream == "pitch" else getattr(features, stream)


def _request(
    stream: str, contexts: Contexts, durations: Ints, spoken: Features, natural: Features
) -> Request:
    voiced = np.isfinite(spoken.log_f0) if stream == "pitch" else None
    return Request(contexts, durations, voiced, natural=_statics(natural, stream))


def _hmm_likelihood(model: StreamModel, request: Request, statics: Floats) -> float:
    """log N(W c; μ_q, Σ_q). Pitch counts where it is defined, so that all kinds of model compare."""
    gaussians = model.selected(request)[0]  # a mixture is judged by the components that it chose
    observed = append_deltas(statics, windows=model.windows)
    return float(np.nansum(_log_normal(observed, gaussians.mean, gaussians.variance), dtype=np.float64))


def _log_normal(values: Floats | Ints, mean: Floats, variance: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return -0.5 * (np.log(2 * np.pi * variance) + (values - mean) ** 2 / variance)
