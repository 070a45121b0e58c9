"""Realigning each phone with what the other phones predict for it.

A tied model has seen the recording that it aligns, and so confirms its own mistakes in a rare context.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from spssx._arrays import Arrays, Bools, Floats, under
from spssx.alignment._aligner import ALIGNING, Aligner, Gaussians
from spssx.alignment._data import TrainingData
from spssx.alignment._hsmm_fitting import reestimate, variance_floor
from spssx.alignment._stages import Stages
from spssx.fitting._forest._fading import HELD_OUT_ALIGNMENT
from spssx.fitting._forest._samples import state_samples
from spssx.fitting._forest._smooth import learn_process
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool
from spssx.voice._model import StateGaussians

# The streams that are predicted, and the frames or phones of the corpus's error that each leaf's starts from.
_VARIANCE_PRIOR = {"spectrum": 200.0, "duration": 5.0}
_CENTRES = 1500
_FEWEST_PHONES = 200  # with fewer, the others say too little about the one left out


def held_out_rounds(asked: int, phones: int) -> int:
    """How many rounds a corpus of so many phones gets."""
    return round(asked * HELD_OUT_ALIGNMENT.share(phones)) if phones >= _FEWEST_PHONES else 0


def realign_held_out(data: TrainingData, rounds: int, beam: float, stages: Stages) -> TrainingData:
    if not (rounds := held_out_rounds(rounds, len(data.contexts))):
        return data
    stored = stages.arrays(lambda: _realigned(data, rounds, beam))
    moments = {name: Moments(**under(stored, f"{name}/")) for name in data.moments}
    return replace(_with_moments(data, moments), durations=stored["durations"])


def _realigned(first: TrainingData, rounds: int, beam: float) -> Arrays:
    aligner, data = Aligner(first.frames, first.phone_offsets, first.workers, beam), first
    found_once = first.workers.map(partial(_process, first), _VARIANCE_PRIOR)
    processes = dict(zip(_VARIANCE_PRIOR, found_once, strict=True))
    for step in range(1, rounds + 1):
        gaussians = _held_out(data, processes)
        found, likelihoods = aligner.posteriors(gaussians, f"Realigning ({step} of {rounds})", contour=True)
        lost = np.repeat(~np.isfinite(likelihoods), np.diff(data.phone_offsets))
        if lost.any():
            found = {name: _where(lost, data.moments[name], moments) for name, moments in found.items()}
        data = _with_moments(data, found)
    durations, _ = aligner.best_path(gaussians, "Finding boundaries")
    # Lengths that are averaged over two alignments are easier to predict than the later one's.
    lengths = (data.moments["duration"].mean + first.moments["duration"].mean) / 2
    arrays = {f"{name}/{part}": a for name, each in data.moments.items() for part, a in vars(each).items()}
    return arrays | {
        "duration/mean": lengths,
        "durations": np.where(durations > 0, durations, first.durations),
    }


def _where(phones: Bools, chosen: Moments, others: Moments) -> Moments:
    pairs = zip(vars(chosen).values(), vars(others).values(), strict=True)
    return Moments(*(np.where(phones[:, None, None], *pair) for pair in pairs))


def _process(data: TrainingData, stream: str) -> Callable[[Floats], Floats]:
    """From targets to their held-out predictions. Questions on timing would give the first alignment away."""
    states = [replace(each, answers=data.contexts.answers) for each in state_samples(data, stream, False)]
    process = learn_process(states, _CENTRES, data.workers)
    return partial(process.held_out, leverage=process.leverage())


def _held_out(data: TrainingData, processes: Mapping[str, Callable[[Floats], Floats]]) -> Gaussians:
    def predicted(stream: str) -> StateGaussians:
        if stream not in processes:
            return data.baseline[stream].states(data.contexts)
        means = data.moments[stream].mean
        mean = processes[stream](means.reshape(len(means), -1)).reshape(means.shape)
        if stream == "duration":
            mean = np.maximum(mean, 1)
        return StateGaussians(mean, _error_variance(data, stream, mean))

    whole = dict(zip(ALIGNING, data.workers.map(predicted, ALIGNING), strict=True))
    return lambda phones: {s: StateGaussians(g.mean[phones], g.variance[phones]) for s, g in whole.items()}


def _error_variance(data: TrainingData, stream: str, mean: Floats) -> Floats:
    """Of the frames about `mean`, in the regions of the HSMM."""
    moments, hsmm, prior = data.moments[stream], data.baseline[stream], _VARIANCE_PRIOR[stream]
    leaves = hsmm.leaves_of(data.contexts)
    errors = Moments(moments.count, np.zeros_like(mean), moments.variance + (moments.mean - mean) ** 2)
    pooled = pool(errors, leaves, len(hsmm.mean))
    variance = (pooled.count * pooled.variance + prior * pooled.total().variance) / (pooled.count + prior)
    floor = variance_floor(stream, moments.total(), hsmm.options.variance_floor)
    return np.maximum(variance, floor).astype(np.float32)[leaves]


def _with_moments(data: TrainingData, moments: Mapping[str, Moments]) -> TrainingData:
    baseline = {stream: reestimate(model, data.contexts, moments) for stream, model in data.baseline.items()}
    return replace(data, moments=moments, baseline=baseline)
