"""How much each question matters to a Gaussian process, learnt by ascending its marginal likelihood.

The likelihood of all samples costs their number cubed, so each step takes a few hundred neighbours.
"""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Bits, Floats, Ints
from spssx._interrupt import raise_if_stopped
from spssx._progress import track
from spssx.fitting._process._factor import Factor
from spssx.fitting._process._likeness import unpacked

_MOST_SAMPLES, _NEIGHBOURS, _QUESTIONS = 8000, 300, 256
_STEPS, _LAST_STEPS, _RATE = 80, 20, 0.2  # more, or longer, steps overfit a small corpus
_FIRST_LOG_RELEVANCE = -6.7
_LEAST_NOISE = 1e-3


@dataclass(frozen=True, eq=False)
class Relevance:
    questions: Ints
    relevance: Floats
    noise: float  # the variance of a sample of weight 1, as a share of the process's


def learn_relevance(answers: Bits, targets: Floats, weight: Floats) -> Relevance:
    """The targets are centred, with a mean square of 1; the weights are positive, with a mean of 1."""
    rng = np.random.default_rng(0)
    rows = rng.permutation(len(answers))[:_MOST_SAMPLES]
    x, targets, weight = (
        unpacked(answers[rows], np.arange(64 * answers.shape[1])),
        targets[rows],
        weight[rows],
    )
    # Of questions that cut the samples alike, one is enough.
    questions = np.sort(np.unique(np.packbits(x ^ x[0], axis=0), axis=1, return_index=True)[1])
    logs = np.append(np.full(len(questions), _FIRST_LOG_RELEVANCE), np.log([0.7, 0.3]))
    logs = _ascend(logs, x[:, questions], targets, weight, _STEPS, rng)
    kept = np.sort(np.argsort(-np.exp(logs[:-2]) * x[:, questions].var(axis=0), kind="stable")[:_QUESTIONS])
    questions, logs = questions[kept], np.append(logs[kept], logs[-2:])
    values = np.exp(_ascend(logs, x[:, questions], targets, weight, _LAST_STEPS, rng))
    return Relevance(questions, values[:-2].astype(np.float32), values[-1] / values[-2] + _LEAST_NOISE)


def likelihood_slopes(logs: Floats, x: Floats, targets: Floats, weight: Floats) -> Floats:
    """Of an output's mean log-likelihood, by the logs of each relevance, the amplitude and the noise."""
    relevance, (amplitude, noise) = np.exp(logs[:-2]).astype(x.dtype), np.exp(logs[-2:])
    own = x @ relevance
    near = 1 / (1 + own[:, None] + own - 2 * (x * relevance) @ x.T).astype(np.float64)
    signal = amplitude * (near**2 + np.diag(_LEAST_NOISE / weight))
    whitening = Factor(signal + np.diag(noise / weight)).whitened(np.eye(len(x)))
    inverse = whitening.T @ whitening
    solved = inverse @ targets
    by_covariance = (solved @ solved.T / targets.shape[1] - inverse) / 2
    by_distance = (-2 * amplitude * by_covariance * near * near * near).astype(x.dtype)
    by_relevance = 2 * (by_distance.sum(axis=1) @ x - np.einsum("nq,nq->q", by_distance @ x, x))
    rest = np.vdot(by_covariance, signal), noise * by_covariance.diagonal() @ (1 / weight)
    return np.append(by_relevance * relevance, rest)


def _ascend(
    logs: Floats, x: Ints, targets: Floats, weight: Floats, steps: int, rng: np.random.Generator
) -> Floats:
    """Adam, but a question whose slope is far below the usual one hardly moves."""
    answers, momentum, squares = x.astype(np.float32), np.zeros_like(logs), np.zeros_like(logs)
    for step in track(range(1, steps + 1), "Comparing contexts (weighing the questions)", steps):
        raise_if_stopped()
        centre, relevance = answers[rng.integers(len(x))], np.exp(logs[:-2], dtype=np.float32)
        distance = answers @ (relevance * (1 - 2 * centre)) + centre @ relevance
        rows = np.argsort((distance + 1e-6) * (2 + rng.random(len(x))), kind="stable")[:_NEIGHBOURS]
        # A question that all the neighbours answer alike has no slope.
        near, slopes = x[rows], np.zeros_like(logs)
        varies = np.append((near != near[0]).any(axis=0), [True, True])
        asked = near[:, varies[:-2]].astype(np.float32)
        slopes[varies] = likelihood_slopes(logs[varies], asked, targets[rows], weight[rows])
        momentum += 0.2 * (slopes - momentum)
        squares += max(1 / step, 0.03) * (slopes**2 - squares)
        logs = logs + _RATE * momentum / np.sqrt(squares + squares[:-2].mean() + 1e-12)
    return logs
