"""Soft trees against hard ones: the paper's sinusoid, and pitch on held-out sentences."""

from collections.abc import Iterator

import numpy as np

from bench.claims._scores import on_features, scored_on
from bench.claims._studio import Studio
from bench.claims._systems import System
from bench.claims._tables import Tallies, cell, cells, markdown
from spssx._arrays import Bits, Floats
from spssx._workers import Workers
from spssx.adaptation._align import best_paths
from spssx.evaluation._likelihoods import natural_likelihoods
from spssx.regions import SoftTreeRegressor
from spssx.regions._hard_growth import grow_tree
from spssx.regions._moments import Moments
from spssx.regions._pooling import pool
from spssx.voice._parts import VoiceParts

SIZES = (100, 400)
LIKELIHOOD = "log_likelihood_pitch"
HEADER = "System", "Pitch, cents", "Pitch log-likelihood, own path", "on a shared path", "Size"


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


def pitch_rows(studio: Studio) -> Iterator[list[str]]:
    """The shared path is that of the HSMM of all training sentences, so no system chooses its own frames."""
    corpus = studio.first
    with scored_on(studio, System(corpus, studio.sizes(corpus, 1000)[0], "hsmm")) as test:
        labels = [test.label(index) for index in range(len(test.analysed.corpus.utterances))]
        paths = best_paths(test.parts, test.analysed, labels, Workers(studio.jobs))

        def on_shared_path(parts: VoiceParts) -> Tallies:
            tallies = [
                natural_likelihoods(parts, parts.questions.ask(labels[i].contexts), path, test.natural(i))
                for i, path in enumerate(paths)
                if path is not None
            ]
            return {LIKELIHOOD: [tally[LIKELIHOOD] for tally in tallies]}

        for size in studio.sizes(corpus, *SIZES):
            for name in "hsmm", "soft-tree-paper", "soft-tree":
                parts = studio.voice(system := System(corpus, size, name))._parts
                own = cells(on_features(studio, system), ["f0_cents", LIKELIHOOD])
                yield [
                    system.title,
                    *own,
                    cell(on_shared_path(parts), LIKELIHOOD),
                    parts.models["pitch"].summary,
                ]


def report(studio: Studio) -> str:
    hard, soft = np.transpose([sinusoid_errors(seed) for seed in range(20)])
    return markdown(HEADER, pitch_rows(studio)) + (
        f"\n\nOn 20 draws of the paper's sinusoid the hard tree's squared error averages {hard.mean():.4f} "
        f"and the soft tree's {soft.mean():.5f}; the least ratio is {np.min(hard / soft):.0f}."
    )
