"""Soft trees against hard ones: the paper's sinusoid, and pitch at each of its corpus sizes."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

import spssx
from bench.claims._scoring import markdown, trained
from bench.speed._timing import CORPUS
from spssx._arrays import Bits, Floats
from spssx._workers import Workers
from spssx.adaptation._align import best_paths
from spssx.corpus._read import read_corpus
from spssx.evaluation._likelihoods import natural_likelihoods
from spssx.evaluation._scoring_set import scoring_set
from spssx.fitting._soft_tree._options import SoftTreeOptions
from spssx.regions import SoftTreeRegressor
from spssx.regions._hard_growth import grow_tree, pool
from spssx.regions._moments import Moments
from spssx.voice._parts import VoiceParts

SIZES = (100, 200, 400, 800)
PAPER = {"model": "soft-tree", "pitch": asdict(SoftTreeOptions())}
SYSTEMS: dict[str, dict[str, Any]] = {
    "`hsmm`": {"model": "hsmm"},
    "The paper's soft tree": PAPER,
    "`soft-tree`": {"model": "soft-tree"},
}
HEADER = "Sentences", "System", "Pitch, cents", "Pitch log-likelihood, own path", "on a shared path", "Size"


def sinusoid_errors(seed: int) -> tuple[float, float]:
    """Section 3.5: the mean squared errors of the hard and the soft tree against the noise-free curve."""

    def curve(c: Floats) -> Floats:
        return np.sin(3 * np.pi * c - np.pi) * np.sin(np.pi * c)

    def steps(c: Floats) -> Bits:
        return ((c[:, None] < np.arange(1, 20) / 20) @ 2 ** np.arange(19)).astype(np.uint64)[:, None]

    def bells(c: Floats) -> Floats:
        return np.exp(-((c[:, None] - 0.25 * np.arange(1, 5) + 0.125) ** 2) / (2 * 0.2**2))

    rng, grid = np.random.default_rng(seed), np.linspace(0, 1, 1001)
    c = rng.random(200)
    y = curve(c) + 0.05 * rng.standard_normal(200)
    moments = Moments(np.ones((200, 1)), y[:, None], np.zeros((200, 1)))
    tree = grow_tree(steps(c), moments, np.ones(1), tied=True, mdl_factor=0, max_leaves=8)
    hard = pool(moments, tree.leaf_of(steps(c)), 8).mean[tree.leaf_of(steps(grid)), 0]
    soft = SoftTreeRegressor(columns="answers", max_leaves=6, mdl_factor=0).fit(bells(c), y)
    return np.mean((hard - curve(grid)) ** 2), np.mean((soft.predict(bells(grid)) - curve(grid)) ** 2)


def pitch_rows(work: Path) -> Iterator[list[str]]:
    """The shared path is that of the HSMM of all training sentences, so no system chooses its own frames."""
    judge = trained({"model": "hsmm"}, None, work)._parts
    with scoring_set(judge, read_corpus(CORPUS, CORPUS / "dev.list"), work, Workers()) as test:
        labels = [test.label(index) for index in range(len(test.analysed.corpus.utterances))]
        paths = best_paths(judge, test.analysed, labels, Workers())

        def shared_likelihood(parts: VoiceParts) -> float:
            tallies = [
                natural_likelihoods(parts, parts.questions.ask(labels[i].contexts), path, test.natural(i))
                for i, path in enumerate(paths)
                if path is not None
            ]
            total, frames = np.sum([tally["log_likelihood_pitch"] for tally in tallies], axis=0)
            return total / frames

        for size in SIZES:
            for name, config in SYSTEMS.items():
                voice = trained(config, size, work)
                scores = spssx.evaluate(voice, CORPUS, ids=CORPUS / "dev.list", work=work)
                likelihoods = scores["log_likelihood_pitch"], shared_likelihood(voice._parts)
                figures = f"{scores['f0_cents']:.1f}", *(f"{value:.3f}" for value in likelihoods)
                yield [str(size), name, *figures, voice._parts.models["pitch"].summary]


def report(work: Path) -> str:
    hard, soft = np.transpose([sinusoid_errors(seed) for seed in range(20)])
    return markdown(HEADER, pitch_rows(work)) + (
        f"\n\nOn 20 draws of the paper's sinusoid the hard tree's squared error averages {hard.mean():.4f} "
        f"and the soft tree's {soft.mean():.5f}; the least ratio is {np.min(hard / soft):.0f}."
    )
