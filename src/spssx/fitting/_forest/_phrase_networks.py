"""Small convolutional networks over the phones of an utterance, which see what lies beyond a label.

h = x W₀. Each block adds [r, r of k phones before, r of k phones after] W to h, where r = max(h, 0) and k
doubles from block to block. The output is max(h, 0) W. They are fitted to a weighted squared error.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from spssx._arrays import Arrays, Bits, Floats, Ints
from spssx._interrupt import raise_if_stopped
from spssx._progress import report_share
from spssx._workers import Workers
from spssx.fitting._networks._adamw import AdamW, triangular_rate
from spssx.fitting._networks._layers import Dense, Neighbours, Pass, Rectifier, Residual, Stack
from spssx.fitting._networks._storing import quantised
from spssx.fitting._process._likeness import unpacked

BLOCKS = 4
_WIDTH, _DROPOUT, _DECAY = 64, 0.2, 0.6
_EPOCHS, _BATCH, _MOST_STEPS = 20, 256, 5000
_SURVEYED, _RARE = 30_000, 0.002  # a question is not asked if a smaller share of phones answers yes, or no


def phrase_network(matrices: list[Floats]) -> Stack:
    """A matrix's last row is its bias."""
    first, *inner, last = (Dense(matrix[:-1], matrix[-1]) for matrix in matrices)
    blocks = [Residual([Rectifier(_DROPOUT), Neighbours(2**k), dense]) for k, dense in enumerate(inner)]
    return Stack([first, *blocks, Rectifier(_DROPOUT), last])


def fit_networks(
    answers: Bits, targets: Floats, weight: Floats, offsets: Ints, count: int, workers: Workers
) -> Arrays:
    """The engine predicts `mean` + `unit` × their average.

    `weight` is shaped like `targets`. Utterance u has the rows from `offsets[u]` to `offsets[u + 1]`.
    """
    share = unpacked(answers[:: 1 + len(answers) // _SURVEYED], np.arange(64 * answers.shape[1])).mean(axis=0)
    questions = np.flatnonzero(np.minimum(share, 1 - share) > _RARE)
    mean = np.average(targets, axis=0, weights=weight).astype(np.float32)
    unit = np.sqrt(np.average((targets - mean) ** 2, axis=0, weights=weight) + 1e-12).astype(np.float32)
    scaled = ((targets - mean) / unit).astype(np.float32), (weight / weight.mean()).astype(np.float32)
    fit = partial(_fit, answers, questions, *scaled, offsets)
    arrays: Arrays = {"questions": questions.astype(np.uint32), "mean": mean, "unit": unit}
    for index, matrices in enumerate(zip(*workers.map(fit, range(count), "Fitting networks"), strict=True)):
        codes, scales = zip(*map(quantised, matrices), strict=True)
        arrays |= {f"code{index}": np.stack(codes), f"scale{index}": np.stack(scales)[:, None]}
    return arrays


def _fit(
    answers: Bits, questions: Ints, targets: Floats, weight: Floats, offsets: Ints, seed: int
) -> list[Floats]:
    rng = np.random.default_rng(seed)
    shapes = (
        (len(questions) + 1, _WIDTH),
        *[(3 * _WIDTH + 1, _WIDTH)] * BLOCKS,
        (_WIDTH + 1, targets.shape[1]),
    )
    matrices = [(rng.uniform(-1, 1, shape) / np.sqrt(shape[0])).astype(np.float32) for shape in shapes]
    network = phrase_network(matrices)
    utterance = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    steps = min(_EPOCHS * -(-len(answers) // _BATCH), _MOST_STEPS)
    optimiser = AdamW(network.weights(), _DECAY)
    for step, rows in enumerate(islice(_batches(offsets, rng), steps)):
        raise_if_stopped()
        if step % 32 == 0:
            report_share(step / steps)
        shared = Pass(np.flatnonzero(np.diff(utterance[rows], prepend=-1, append=-1)), rng=rng)
        outputs, backward = network.forward(unpacked(answers[rows], questions).astype(np.float32), shared)
        backward(weight[rows] * (outputs - targets[rows]))
        optimiser.step(shared.gradients, triangular_rate(step, steps))
    return matrices


def _batches(offsets: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """Endless runs of rows, with the utterances in a new order on each pass."""
    utterances = np.split(np.arange(offsets[-1]), offsets[1:-1])
    while True:
        rows = np.concatenate([utterances[index] for index in rng.permutation(len(utterances))])
        yield from np.array_split(rows, -(-len(rows) // _BATCH))
