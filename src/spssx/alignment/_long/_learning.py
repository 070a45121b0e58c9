"""Self-training: find what the models can, learn from that, and look again."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from spssx._arrays import Ints
from spssx._progress import track
from spssx._workers import Workers
from spssx.alignment._long._models import Aligned, Models
from spssx.alignment._long._search import OUTSIDE, PROBE_FRAMES, Fit, Take, runs_inside

_PROBES = 16
_ROUNDS, _LOCATING_ROUNDS = 6, (0, 2, 4)
_PASSES = 2
_FOLDS, _STRETCH_FRAMES = 6, (100, 600)

_Probe = tuple[Take, slice]


def find_paths(takes: Sequence[Take], first: Models, workers: Workers) -> tuple[list[Ints], Fit | None]:
    """The state of every frame of each take, and how well that fits, if anything was found."""
    models, fit = _bootstrap(_probes(takes), first, workers)
    for number in range(1, _PASSES + 1):
        step = f"Following the text ({number} of {_PASSES})"
        paths = list(workers.map(lambda take: take.follow(models, fit), takes, step))  # noqa: B023
        unseen = _unseen_fit(takes, paths, first)
        if number < _PASSES:
            models = first.taught(part for pair in zip(takes, paths, strict=True) for part in _found(*pair))
            fit = unseen or fit
    return paths, unseen


def _probes(takes: Sequence[Take]) -> list[_Probe]:
    """Stretches with much speech, spread over all the recordings."""
    stretches = [
        (take, slice(int(first), int(end)))
        for take in takes
        for edges in [np.linspace(0, len(take.heard), max(round(len(take.heard) / PROBE_FRAMES), 1) + 1)]
        for first, end in pairwise(edges)
    ]
    shares = np.array([take.heard.loud(frames).mean() for take, frames in stretches])
    spoken = np.flatnonzero(shares >= shares.max() / 3)
    return [stretches[part[len(part) // 2]] for part in np.array_split(spoken, min(_PROBES, len(spoken)))]


def _bootstrap(probes: list[_Probe], first: Models, workers: Workers) -> tuple[Models, Fit]:
    """Learns from the probes that fit some part of their text far better than they fit it backwards."""
    models, ends, trusted = first, [0] * len(probes), np.zeros(len(probes), bool)
    features = [take.heard.features(frames) for take, frames in probes]
    for number in track(range(_ROUNDS), "Learning the speaker's sounds", _ROUNDS):

        def place(
            index: int, models: Models = models, anew: bool = number in _LOCATING_ROUNDS
        ) -> tuple[Ints, Fit]:
            (take, frames), scores = probes[index], models.scores(features[index])
            return take.probe(
                frames, scores, take.locate(scores) if anew and not trusted[index] else ends[index]
            )

        paths, fits = zip(*workers.map(place, range(len(probes))), strict=True)
        ends[:], contrasts = [int(path[-1]) for path in paths], np.array([fit.contrast for fit in fits])
        trusted[:] = contrasts >= 0.6 * np.percentile(contrasts, 90)
        models = first.taught(
            (features[i], probes[i][0].script.columns[paths[i]], probes[i][0].heard.loud(probes[i][1]))
            for i in np.flatnonzero(trusted)
        )
    return models, _usual([fit for fit, kept in zip(fits, trusted, strict=True) if kept])


def _usual(fits: Sequence[Fit]) -> Fit:
    return Fit(*np.median([(fit.right, fit.wrong) for fit in fits], axis=0).tolist())


def _found(take: Take, path: Ints) -> Iterator[Aligned]:
    for first in range(0, len(path), 4 * PROBE_FRAMES):
        frames = slice(first, first + 4 * PROBE_FRAMES)
        inside = path[frames] != OUTSIDE
        columns = take.script.columns[path[frames][inside]]
        yield take.heard.features(frames)[inside], columns, take.heard.loud(frames)[inside]


def _unseen_fit(takes: Sequence[Take], paths: Sequence[Ints], first: Models) -> Fit | None:
    """The fit of what was found, each stretch judged by models that learnt from the others.

    Models fit whatever they learnt from, even a wrong text.
    """
    runs = [
        (take, path, start, end)
        for take, path in zip(takes, paths, strict=True)
        for start, end in runs_inside(path).tolist()
    ]
    size = int(np.clip(sum(end - start for *_, start, end in runs) / _FOLDS, *_STRETCH_FRAMES))
    stretches = [
        (take, frames, path[frames])
        for take, path, start, end in runs
        for frames in (slice(at, at + size) for at in range(start, end - size + 1, size))
        if take.heard.loud(frames).mean() > 0.3
    ]
    stretches = stretches[:: len(stretches) // (4 * _PROBES) + 1]
    aligned = [
        (take.heard.features(f), take.script.columns[p], take.heard.loud(f)) for take, f, p in stretches
    ]
    fits = []
    for fold in range(_FOLDS):
        models = first.taught(each for index, each in enumerate(aligned) if index % _FOLDS != fold)
        for (take, frames, path), (features, *_) in list(zip(stretches, aligned, strict=True))[fold::_FOLDS]:
            fits.append(take.probe(frames, models.scores(features), int(path[-1]))[1])
    return _usual(fits) if fits else None
