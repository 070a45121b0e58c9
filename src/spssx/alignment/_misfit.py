"""How well a recording fits the phones it was aligned with.

A frame's shortfall is the log-likelihood of the best of all states less that of its own: the goodness of
pronunciation, by frame. A wrong text lowers only the second.
"""

from dataclasses import replace

import numpy as np

from spssx._arrays import Bools, Floats, Ints, offsets_of
from spssx.alignment._aligner import Aligner
from spssx.alignment._monophones import Monophones
from spssx.alignment._statistics import observe
from spssx.voice._model import STATES

_SUSPECT = 1.25  # times the median shortfall
_WIDER = 5
_STEP = "Comparing recordings with their text"
_GREATEST_SHORTFALL = 40  # of a frame, so that one odd phone does not condemn its sentence


def fit_of_paths(aligner: Aligner, models: Monophones, pauses: Bools) -> tuple[Ints, Floats]:
    """The frames in each state, and each utterance's mean shortfall: inf if it cannot be aligned.

    `pauses` marks the kinds of phone that are pauses.
    """
    durations, _ = aligner.best_path(models, _STEP)
    shortfalls = _shortfalls(aligner, models, durations, pauses)
    # A beam that lost the true path looks just like a wrong text, so suspects get a far wider one.
    if (suspects := shortfalls > _SUSPECT * np.median(shortfalls)).any():
        lengths = np.diff(aligner.phone_offsets)
        phones = np.repeat(suspects, lengths)
        models = replace(models, phone=models.phone[phones])
        aligner = replace(
            aligner,
            frames=aligner.frames.select(np.flatnonzero(suspects)),
            phone_offsets=offsets_of(lengths[suspects]),
            optional=None if aligner.optional is None else aligner.optional[phones],
            beam=_WIDER * aligner.beam,
        )
        durations[phones], _ = aligner.best_path(models, f"{_STEP} (again)")
        shortfalls[suspects] = _shortfalls(aligner, models, durations[phones], pauses)
    return durations, shortfalls


def _shortfalls(aligner: Aligner, models: Monophones, durations: Ints, pauses: Bools) -> Floats:
    table, offsets = models.tables["spectrum"], aligner.phone_offsets
    mean = table.mean.reshape(-1, table.mean.shape[-1])
    precision = 1 / np.broadcast_to(table.variance, table.mean.shape).reshape(mean.shape)
    weights = np.hstack([mean * precision, -precision / 2]).T
    constant = (np.log(precision) - mean**2 * precision).sum(axis=1) / 2
    states, silent = models.phone[:, None] * STATES + np.arange(STATES), np.repeat(pauses, STATES)

    def of_utterance(index: int) -> float:
        phones = slice(offsets[index], offsets[index + 1])
        own = np.repeat(states[phones].ravel(), durations[phones].ravel())
        if len(own) == 0:
            return np.inf
        frames = observe(aligner.frames.read(slice(index, index + 1)), ["spectrum"])["spectrum"]
        scores = np.hstack([frames, frames**2]) @ weights + constant
        best, rows = scores.argmax(axis=1), np.arange(len(own))
        counted = ~(silent[best] & silent[own])  # or long silences would hide a wrong text
        by_frame = np.minimum(scores[rows, best] - scores[rows, own], _GREATEST_SHORTFALL)
        return float(by_frame[counted].sum() / max(counted.sum(), 1))

    return np.array(
        list(aligner.workers.map(of_utterance, range(len(aligner.frames)), f"{_STEP} (by frame)"))
    )
