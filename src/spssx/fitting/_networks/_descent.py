"""Fitting `Networks` to a weighted squared error, with dropout."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from spssx._arrays import Bits, Floats, Ints
from spssx._interrupt import raise_if_stopped
from spssx._progress import report_share
from spssx._workers import Workers
from spssx.fitting._adamw import AdamW
from spssx.fitting._networks._layers import LAYERS, Networks, forward, shapes, shifted
from spssx.fitting._process._likeness import unpacked

_WIDTH, _DROPOUT, _DECAY = 64, 0.2, 0.6
_EPOCHS, _BATCH, _MOST_STEPS = 20, 256, 5000
_SURVEYED, _RARE = 30_000, 0.002  # a question is not asked if a smaller share of phones answers yes, or no


def fit_networks(
    answers: Bits, targets: Floats, weight: Floats, offsets: Ints, count: int, workers: Workers
) -> Networks:
    """`weight` is shaped like `targets`. Utterance u has the rows from `offsets[u]` to `offsets[u + 1]`."""
    share = unpacked(answers[:: 1 + len(answers) // _SURVEYED], np.arange(64 * answers.shape[1])).mean(axis=0)
    questions = np.flatnonzero(np.minimum(share, 1 - share) > _RARE)
    mean = np.average(targets, axis=0, weights=weight).astype(np.float32)
    unit = np.sqrt(np.average((targets - mean) ** 2, axis=0, weights=weight) + 1e-12).astype(np.float32)
    scaled = ((targets - mean) / unit).astype(np.float32), (weight / weight.mean()).astype(np.float32)
    fit = partial(_fit, answers, questions, *scaled, offsets)
    matrices = [
        np.stack(each) for each in zip(*workers.map(fit, range(count), "Fitting networks"), strict=True)
    ]
    scales = tuple(np.abs(each).max(axis=1, keepdims=True) / 127 for each in matrices)
    codes = tuple(np.rint(each / scale).astype(np.int8) for each, scale in zip(matrices, scales, strict=True))
    return Networks(questions, codes, scales, mean, unit)


def slopes(
    weights: Sequence[Floats], x: Floats, utterance: Ints, dropout: Floats, targets: Floats, weight: Floats
) -> list[Floats]:
    """Of half the weighted squared error, by each matrix."""
    outputs, given = forward(weights, x, utterance, dropout)
    errors, width = [weight * (outputs - targets)], weights[0].shape[1]  # at each matrix's output, last first
    for layer in range(LAYERS, -1, -1):
        back = errors[-1] @ weights[layer + 1][:-1].T
        if layer < LAYERS:
            own, before, after = np.hsplit(back, 3)
            back = own + shifted(before, utterance, -(2**layer)) + shifted(after, utterance, 2**layer)
        back *= dropout[layer] * (given[layer + 1][:, :width] > 0)
        errors.append(errors[-1] + back if layer < LAYERS else back)
    pairs = zip(given, reversed(errors), strict=True)
    return [np.vstack([inputs.T @ error, error.sum(axis=0)]) for inputs, error in pairs]


def _fit(
    answers: Bits, questions: Ints, targets: Floats, weight: Floats, offsets: Ints, seed: int
) -> list[Floats]:
    rng = np.random.default_rng(seed)
    weights = [
        (rng.uniform(-1, 1, shape) / np.sqrt(shape[0])).astype(np.float32)
        for shape in shapes(len(questions), _WIDTH, targets.shape[1])
    ]
    utterance = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    steps = min(_EPOCHS * -(-len(answers) // _BATCH), _MOST_STEPS)
    descent = AdamW(weights, steps, _DECAY)
    for step, rows in enumerate(islice(_batches(offsets, rng), steps)):
        raise_if_stopped()
        if step % 32 == 0:
            report_share(step / steps)
        x = unpacked(answers[rows], questions).astype(np.float32)
        kept = rng.random((LAYERS + 1, len(rows), _WIDTH), np.float32) > _DROPOUT
        found = slopes(
            weights, x, utterance[rows], kept / np.float32(1 - _DROPOUT), targets[rows], weight[rows]
        )
        descent.step(found)
    return weights


def _batches(offsets: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """Endless runs of rows, with the utterances in a new order on each pass."""
    utterances = np.split(np.arange(offsets[-1]), offsets[1:-1])
    while True:
        rows = np.concatenate([utterances[index] for index in rng.permutation(len(utterances))])
        yield from np.array_split(rows, -(-len(rows) // _BATCH))
