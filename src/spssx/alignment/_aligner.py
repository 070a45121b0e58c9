"""Forward-backward and Viterbi over a corpus, with the state Gaussians of any models."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from spssx._arrays import Bools, Floats, Ints
from spssx._core import align as kernels
from spssx._workers import Workers
from spssx.alignment._hsmm import Hsmm
from spssx.alignment._hsmm_fitting import LEAST_PROBABILITY
from spssx.alignment._statistics import OBSERVED, Occupancy, joined, observe, stream_moments
from spssx.corpus._frames import FrameStore
from spssx.regions._moments import Moments
from spssx.voice._contexts import Contexts
from spssx.voice._model import StateGaussians, StreamModel

# Gives the Gaussians of the ALIGNING streams for a run of the corpus's phones.
Gaussians: TypeAlias = Callable[[slice], Mapping[str, StateGaussians]]

# Aperiodicity is constant where unvoiced, so it would count voicing again, and far too heavily.
_SCORED = ("spectrum", "pitch")
ALIGNING = (*_SCORED, "voicing", "duration")

BEAM = 600.0
_WIDENING = (1, 4, 32)  # tried in turn on an utterance that the beam loses


def gaussians_of(models: Mapping[str, StreamModel | Hsmm], contexts: Contexts) -> Gaussians:
    def of_phones(phones: slice) -> dict[str, StateGaussians]:
        part = contexts[phones]
        return {stream: models[stream].states(part) for stream in ALIGNING}

    return of_phones


@dataclass(frozen=True, eq=False)
class Aligner:
    """An utterance that cannot be aligned has a log-likelihood of -inf, and no frames in any state."""

    frames: FrameStore
    phone_offsets: Ints
    workers: Workers
    beam: float = BEAM
    optional: Bools | None = None  # phones that a path may pass over; never two in a row
    optional_cost: float = 0.0  # in log-likelihood, for each that it does not

    def posteriors(
        self, gaussians: Gaussians, description: str = "", contour: bool = False
    ) -> tuple[dict[str, Moments], Floats]:
        """The moments of every state over all paths, and each utterance's log-likelihood."""
        likelihoods: list[Floats] = []
        batches = self.batch_posteriors(gaussians, likelihoods, description, contour)
        return joined(batches, int(self.phone_offsets[-1]), self.frames), np.concatenate(likelihoods)

    def batch_posteriors(
        self, gaussians: Gaussians, likelihoods: list[Floats], description: str = "", contour: bool = False
    ) -> Iterator[dict[str, Moments]]:
        """The same moments a batch at a time. Each batch's log-likelihoods are appended to `likelihoods`."""
        batches = self.frames.batches()
        tasks = self._tasks(batches, gaussians, (*OBSERVED, "contour") if contour else OBSERVED)
        for moments, likelihood in self.workers.scatter(_Task.posteriors, tasks, len(batches), description):
            likelihoods.append(likelihood)
            yield moments

    def best_path(self, gaussians: Gaussians, description: str = "") -> tuple[Ints, Floats]:
        """The frames in each state, (phones, states), and each utterance's log-likelihood on that path."""
        batches = self.frames.batches()
        results = self.workers.scatter(
            _Task.best_path, self._tasks(batches, gaussians), len(batches), description
        )
        durations, likelihoods = zip(*results, strict=True)
        return np.concatenate(durations), np.concatenate(likelihoods)

    def _tasks(
        self, batches: list[slice], gaussians: Gaussians, streams: tuple[str, ...] = _SCORED
    ) -> Iterator["_Task"]:
        for batch in batches:
            offsets = self.phone_offsets[batch.start : batch.stop + 1]
            phones = slice(int(offsets[0]), int(offsets[-1]))
            optional = (
                np.zeros(offsets[-1] - offsets[0], bool) if self.optional is None else self.optional[phones]
            )
            frames = self.frames.select(batch)
            yield _Task(
                frames,
                offsets - offsets[0],
                gaussians(phones),
                optional,
                self.optional_cost,
                self.beam,
                streams,
            )


@dataclass(frozen=True, eq=False)
class _Task:
    """A batch of utterances, with all that a worker on another machine needs."""

    frames: FrameStore
    phone_offsets: Ints
    gaussians: Mapping[str, StateGaussians]
    optional: Bools
    optional_cost: float
    beam: float
    streams: tuple[str, ...]

    def posteriors(self) -> tuple[dict[str, Moments], Floats]:
        observed, occupancy, likelihoods = self._search(best_path=False)
        return stream_moments(observed, occupancy), likelihoods

    def best_path(self) -> tuple[Ints, Floats]:
        _, occupancy, likelihoods = self._search(best_path=True)
        return np.diff(occupancy.offsets).reshape(len(self.optional), -1).astype(np.int32), likelihoods

    def _search(self, best_path: bool) -> tuple[dict[str, Floats], Occupancy, Floats]:
        frames = self.frames.read()
        observed = observe(frames, self.streams)
        parts = [self.gaussians[stream] for stream in _SCORED]
        mean = np.concatenate([part.mean for part in parts], axis=2, dtype=np.float32)
        variances = [np.broadcast_to(part.variance, part.mean.shape) for part in parts]
        phones, states, columns = mean.shape
        voiced = np.broadcast_to(self.gaussians["voicing"].mean, self.gaussians["pitch"].mean.shape)
        duration = self.gaussians["duration"]
        likelihoods, first, offsets, weights, *by_state = kernels.align(
            np.concatenate([observed[stream] for stream in _SCORED], axis=1),
            frames.offsets,
            self.phone_offsets,
            mean.reshape(-1, columns),
            np.concatenate(variances, axis=2, dtype=np.float32).reshape(-1, columns),
            np.clip(voiced, LEAST_PROBABILITY, 1 - LEAST_PROBABILITY).reshape(phones * states, -1),
            duration.mean[:, 0],
            np.broadcast_to(duration.variance, duration.mean.shape)[:, 0],
            self.optional,
            self.optional_cost,
            np.multiply(self.beam, _WIDENING),
            best_path,
        )
        visits, length, spread = (each.reshape(phones, 1, states) for each in by_state)
        occupancy = Occupancy(first, offsets, weights, Moments(visits[..., :1], length, spread))
        return observed, occupancy, likelihoods
