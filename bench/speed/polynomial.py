"""Polynomial segments: the Viterbi search beside numpy, and training once the corpus is aligned."""

import os
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.polynomial.legendre import legvander

from bench.speed._timing import CORPUS, Row, best_seconds
from spssx._arrays import Floats, Ints, offsets_of
from spssx._core import polynomial as kernels
from spssx._workers import Workers
from spssx.fitting._polynomial._fitting import fit_polynomials
from spssx.fitting._polynomial._options import PolynomialOptions
from spssx.regions._hard_tree import unpack_trees
from spssx.training._config import resolve_config
from spssx.training._prepare import Source, prepare
from spssx.voice._archive import Stored
from spssx.voice._model import STREAMS

SENTENCES = 100
REACH = 5


def numpy_search(frames: Floats, boundaries: Ints, coefficients: Floats, variances: Floats) -> list[int]:
    """Eq. 4 for every candidate segment, as the paper writes it. Segment j follows model j."""

    @cache
    def mean(j: int, n: int) -> Floats:
        terms = coefficients.shape[1]
        return (
            legvander((2 * np.arange(n) + 1) / n - 1, terms - 1)
            * np.sqrt(2 * np.arange(terms) + 1)
            @ coefficients[j]
        )

    def score(j: int, start: int, end: int) -> float:
        error = (frames[start:end] - mean(j, end - start)) ** 2 / variances[j]
        return -(error.sum() + (end - start) * np.log(variances[j]).sum()) / 2

    best = {0: (0.0, [0])}
    for j, centre in enumerate(boundaries[1:]):
        best = {
            end: max((s + score(j, t, end), [*path, end]) for t, (s, path) in best.items() if t < end)
            for end in range(max(centre - REACH, min(best) + 1), min(centre + REACH, len(frames)) + 1)
        }
    return best[len(frames)][1]


def measure() -> list[Row]:
    source, work = Source(CORPUS, CORPUS / "train.list", SENTENCES), os.environ.get("SPSSX_WORK")
    with prepare(source, resolve_config("polynomial"), work, Workers(1)) as prepared:
        data, options, first = prepared.data, PolynomialOptions(), slice(0, 1)

        def train() -> list[Stored]:
            fresh = replace(data)  # or the segmentation would be remembered
            return [fit_polynomials(fresh, stream, options) for stream in STREAMS]

        training = best_seconds(train, 3)
        model, phones = fit_polynomials(data, "spectrum", options), data.phones_of(first)
        frames = np.ascontiguousarray(data.frames.read(first).stream("spectrum"))
    models, boundaries = (
        unpack_trees(model)[0].leaf_of(data.contexts[phones].answers),
        offsets_of(data.durations[phones].sum(axis=1)),
    )
    tables = model["coefficients"][models].astype(float), model["variances"][models].astype(float)

    def search() -> Ints:
        reach = np.full(len(boundaries), REACH)
        return kernels.resegment(frames, boundaries, reach, *tables, np.arange(len(models)))[0]

    if search().tolist() != numpy_search(frames, boundaries, *tables):
        raise SystemExit("the two searches found different boundaries")
    theirs = best_seconds(lambda: numpy_search(frames, boundaries, *tables))
    return [
        Row("Polynomial re-segmentation of a sentence", best_seconds(search, 50), "numpy", theirs),
        Row(f"Fitting `polynomial` to {SENTENCES} aligned sentences", training),
    ]
