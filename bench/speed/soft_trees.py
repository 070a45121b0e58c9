"""Soft trees for the pitch of 1,000 sentences: scoring beside refits with scipy, and the whole growth."""

import os
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from threadpoolctl import threadpool_limits

from bench.speed._timing import CORPUS, Row, peak_megabytes
from spssx._arrays import Floats
from spssx._core.soft_tree import grades
from spssx._workers import Workers
from spssx.alignment._data import TrainingData
from spssx.fitting._soft_tree._options import SoftTreeOptions
from spssx.fitting._soft_tree._training import fit_states
from spssx.regions._moments import Moments
from spssx.regions._soft_growth import Askable, SoftGrowth, SoftRules
from spssx.regions._soft_questions import SHAPES
from spssx.training._config import resolve_config
from spssx.training._prepare import Source, prepare

LEAVES, TIMED_SPLITS, REFITS = 200, 10, 40


class Refitter:
    """Eqs. 18 to 22 for one candidate. It keeps R and P, and computes only the two children's rows."""

    def __init__(self, memberships: Floats, moments: Moments) -> None:
        self.memberships, self.count = memberships, moments.count.astype(np.float64)
        centred = moments.mean - moments.total().mean
        self.sums, self.squares = self.count * centred, (self.count * (moments.variance + centred**2)).sum(0)
        self.r = np.stack([(memberships.T * count) @ memberships for count in self.count.T])
        self.p = memberships.T @ self.sums

    def likelihood(self, r: Floats, p: Floats) -> float:
        explained = [right @ cho_solve(cho_factor(left), right) for left, right in zip(r, p.T, strict=True)]
        return -self.count.sum(axis=0) @ np.log(self.squares - explained) / 2

    def after_split(self, leaf: int, answers: Floats) -> float:
        yes = self.memberships[:, leaf] * answers
        weighted = self.count.T * yes
        r, p = np.pad(self.r, ((0, 0), (0, 1), (0, 1))), np.vstack([self.p, yes @ self.sums])
        r[:, -1, :-1] = r[:, :-1, -1] = weighted @ self.memberships
        r[:, -1, -1] = weighted @ yes
        r[:, leaf] -= r[:, -1]
        r[:, :, leaf] -= r[:, :, -1]
        p[leaf] -= p[-1]
        return self.likelihood(r, p)


def scoring(data: TrainingData) -> Row:
    """Ours includes making the split, since that is when the candidates are updated."""
    voiced = data.moments["pitch"].count[:, 2].any(axis=1)
    contexts, moments = data.contexts[voiced], data.moments["pitch"][voiced, 2]
    numbers, hard = contexts.numbers.astype(np.float64), contexts.dense()
    growth = SoftGrowth(Askable(contexts.answers, hard.shape[1], numbers), moments, SoftRules(0, LEAVES, 50))
    for _ in range(LEAVES - 1 - TIMED_SPLITS):
        growth.advance()
    start = time.perf_counter()
    for _ in range(TIMED_SPLITS):
        growth.advance()
    ours = (time.perf_counter() - start) / TIMED_SPLITS

    tree = growth.tree()
    gains = growth.grower.gains()[tree.leaf_nodes]
    candidates = np.argwhere(gains > 0)
    refitter = Refitter(tree.memberships(contexts.answers, numbers), moments)
    before, theirs = refitter.likelihood(refitter.r, refitter.p), 0.0
    for leaf, question in np.random.default_rng(0).choice(candidates, REFITS):
        factor, shape = divmod(question - hard.shape[1], SHAPES)
        if factor < 0:
            answers = hard[:, question]
        else:
            values = numbers[:, factor]
            answers = grades(values, np.nanmin(values), np.nanmax(values))[:, shape]
        start = time.perf_counter()
        gain = refitter.after_split(leaf, answers) - before
        theirs += (time.perf_counter() - start) * len(candidates) / REFITS
        np.testing.assert_allclose(gains[leaf, question], gain, rtol=1e-4, atol=1e-4)
    work = f"Score {len(candidates):,} soft splits at {tree.leaves} leaves"
    return Row(work, ours, f"scipy refits, scaled from {REFITS}", theirs, 100)


def growing(data: TrainingData) -> list[Row]:
    """Runs in a process of its own, whose peak memory is then that of the growth and its data."""
    start = time.process_time()
    states = fit_states(data, "pitch", SoftTreeOptions())
    seconds = time.process_time() - start
    leaves = sum(len(state["means"]) for state in states)
    return [
        Row(f"Grow five soft pitch trees, 1,000 sentences, {leaves:,} leaves (CPU)", seconds, target=60),
        Row("Peak memory of that growth", peak_megabytes(), target=2000, unit="MB"),
    ]


def _one_thread() -> None:
    threadpool_limits(1)


def measure() -> list[Row]:
    source = Source(CORPUS, CORPUS / "train.list")
    with prepare(source, resolve_config("hsmm"), os.environ.get("SPSSX_WORK"), Workers(1)) as prepared:
        data = replace(prepared.data, moments={"pitch": prepared.data.moments["pitch"]})
    with ProcessPoolExecutor(1, get_context("spawn"), _one_thread) as pool:
        return [scoring(data), *pool.submit(growing, data).result()]
