"""Minimisers for many independent problems at once, one in each dimension (the last axis).

scipy's L-BFGS would join them into one badly scaled problem, and takes no preconditioner.
"""

from collections import deque

import numpy as np

from spssx._arrays import Floats
from spssx._progress import part, parts
from spssx.models._chain._posterior import Posterior

_HISTORY_VALUES = 1_000_000  # a small problem can afford to remember more steps
_LONGEST_MOVE = 3.0  # of any one parameter; some are logarithms
_SUFFICIENT_FALL = 1e-4
_BATCH_SEQUENCES = 10


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("npd,npd->d", a, b)


def _ratio(above: Floats, below: Floats, otherwise: Floats | float) -> Floats:
    usable = (above > 0) & (below > 0)
    return np.where(usable, above / np.where(usable, below, 1), otherwise)


def _within_reach(move: Floats) -> Floats:
    return move * (_LONGEST_MOVE / np.maximum(np.abs(move).max(axis=(0, 1)), _LONGEST_MOVE))


def lbfgs(posterior: Posterior, passes: int, tolerance: float) -> Floats:
    """Each pass tries one step in every dimension; where the loss does not fall, the next is shorter."""
    point = posterior.start
    with part(0, 1 / (passes + 1)):
        loss, gradient = posterior.loss(point)
    history: deque[tuple[Floats, Floats, Floats]] = deque(
        maxlen=min(max(_HISTORY_VALUES // point.size, 6), 60)
    )
    step, scale = np.ones_like(loss), np.ones_like(loss)
    for done in range(1, passes + 1):
        direction, shares = -gradient, []
        for move, change, inverse in reversed(history):
            shares.append(inverse * _dot(move, direction))
            direction -= shares[-1] * change
        direction = scale * posterior.precondition(direction)
        for (move, change, inverse), share in zip(history, reversed(shares), strict=True):
            direction += (share - inverse * _dot(change, direction)) * move
        if np.max(-_dot(gradient, direction)) < tolerance * posterior.positions:
            break

        move = _within_reach(step * direction)
        with part(done / (passes + 1), (done + 1) / (passes + 1)):
            trial_loss, trial_gradient = posterior.loss(point + move)
        change = trial_gradient - gradient
        curvature = _dot(move, change)
        history.append((move, change, _ratio(np.ones_like(loss), curvature, 0)))
        scale = _ratio(curvature, _dot(change, posterior.precondition(change)), scale)
        better = trial_loss <= loss + _SUFFICIENT_FALL * _dot(gradient, move)
        point = point + better * move
        loss, gradient = np.where(better, trial_loss, loss), np.where(better, trial_gradient, gradient)
        step = np.where(better, np.minimum(2 * step, 1), step / 2)
    return point


def stochastic_gradient(posterior: Posterior, passes: int) -> Floats:
    """Eq. 18 and 19 of the state paper, a few sequences a step.

    The step is 1 / (2 Λ), with Λ the local Lipschitz constant of the gradient, measured across the last
    step on the same sequences. It falls with each pass, so that the noise dies away.
    """
    point, count = posterior.start, posterior.runs.sequences
    firsts = np.arange(0, count, min(_BATCH_SEQUENCES, -(-count // _BATCH_SEQUENCES)))
    batches = np.c_[firsts, np.r_[firsts[1:], count]]
    step = np.full(point.shape[-1], 0.1 / len(batches))
    order = np.random.default_rng(0)
    for done in parts(range(passes)):
        for first, end in parts(order.permutation(batches).tolist()):
            gradient = posterior.loss(point, (first, end))[1]
            direction = posterior.precondition(gradient)
            move = _within_reach(-step / (1 + done / 10) * direction)
            point = point + move
            change = posterior.loss(point, (first, end))[1] - gradient
            length = _ratio(_dot(move, gradient) ** 2, _dot(direction, gradient), 0)
            lipschitz = np.sqrt(_ratio(_dot(change, posterior.precondition(change)), length, 1))
            step = 0.5 * (step + np.minimum(1 / (2 * lipschitz), 2 * step))
    return point
