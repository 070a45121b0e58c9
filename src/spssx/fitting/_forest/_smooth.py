"""A stream's Gaussian process: one kernel for all five states of a phone."""

import numpy as np

from spssx._workers import Workers
from spssx.fitting._forest._growth import Samples
from spssx.fitting._process._likeness import KernelSum
from spssx.fitting._process._regression import Process

_LEAST_WEIGHT = 1e-3


def learn_process(states: list[Samples], centres: int, workers: Workers) -> Process:
    weight = np.maximum(np.mean([each.weight for each in states], axis=0), _LEAST_WEIGHT)
    targets = np.hstack([each.targets @ each.metric.astype(np.float32) for each in states])
    return Process.learn(states[0].answers, targets, weight, centres, workers)


def fit_process(states: list[Samples], centres: int, workers: Workers) -> KernelSum:
    step = np.concatenate([each.step for each in states]) / 2
    return learn_process(states, centres, workers).fit(np.hstack([each.targets for each in states]), step)
