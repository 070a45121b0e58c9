"""Eq. 21 to 26: choosing components and generating from them, by turns."""

from dataclasses import dataclass

import numpy as np

from spssx._arrays import Floats, Ints, offsets_of
from spssx._core import mixture as kernels
from spssx.fitting._rich_context._mixtures import Mixtures
from spssx.fitting._rich_context._options import RichContextOptions
from spssx.generation._band import BandCholesky
from spssx.generation._trajectory import trajectory_precision
from spssx.generation._variance_ascent import VarianceAscent
from spssx.generation._windows import WINDOWS, append_deltas
from spssx.voice._model import Request, StateGaussians

_LEAST_GAIN = 1e-4  # in nats a frame and dimension


@dataclass(frozen=True, eq=False)
class Generated:
    trajectory: Floats
    selected: StateGaussians  # (frames, columns): the chosen components, or under EM their posterior mean
    objectives: list[float]  # at the start and after each iteration


class Utterance:
    """The mixture of every frame of one request. `leaves` and `tied` are by phone and state."""

    def __init__(self, mixtures: Mixtures, leaves: Ints, tied: StateGaussians, request: Request) -> None:
        self._mixtures, self._request = mixtures, request
        spoken = request.durations > 0
        self._leaves, self._durations = leaves[spoken], request.durations[spoken]
        self._mean = self._by_frame(tied.mean[spoken].astype(np.float64))
        self._variance = self._by_frame(tied.variance[spoken].astype(np.float64))
        self._deviation = np.sqrt(self._variance)
        frames, self._size = len(self._mean), self._mean.shape[1] // len(WINDOWS)
        self._present = np.ones(frames, bool) if request.voiced is None else request.voiced
        # A feature counts where generation uses it: its window stays inside the utterance, and voiced.
        marks = np.pad(np.where(self._present, 0.0, np.nan), 1, constant_values=np.nan)[:, None]
        self._counted = np.isfinite(append_deltas(marks)[1:-1]).repeat(self._size, axis=1).astype(np.float64)
        self._normaliser = -0.5 * float((self._counted * np.log(2 * np.pi * self._variance)).sum())

    def generate(self, start: Floats, options: RichContextOptions) -> Generated:
        request = self._request
        # Unvoiced frames rest at the tied mean, where they neither pull nor gain.
        trajectory = np.where(self._present[:, None], start, self._mean[:, : self._size])
        # The covariances are tied, so one factorisation serves every iteration.
        precision = self._equations(self._mean)[0]
        ascent = None
        if request.global_variance is None:
            factor = BandCholesky(precision)
        else:
            weight = options.gv_weight * len(WINDOWS) * self._present.sum()
            ascent = VarianceAscent(precision, request.global_variance, request.speech, weight, trajectory)
            trajectory = ascent.start
        objectives: list[float] = []
        while True:
            mean, objective = self.choose(trajectory, options)
            objectives.append(objective + (ascent.log_likelihood(trajectory) if ascent else 0))
            settled = len(objectives) > 1 and objectives[-1] - objectives[-2] < _LEAST_GAIN * trajectory.size
            if settled or len(objectives) > options.iterations:
                return Generated(trajectory, StateGaussians(mean, self._variance), objectives)
            pull = self._equations(mean)[1]
            trajectory = ascent.step(trajectory, pull) if ascent else factor.solve(pull)

    def choose(self, trajectory: Floats, options: RichContextOptions) -> tuple[Floats, float]:
        """Eq. 25, or the E step of Eq. 23: each frame's mean, and the log likelihood of `trajectory`."""
        points = (append_deltas(trajectory) - self._mean) / self._deviation
        components = self._mixtures.deviations, self._mixtures.offsets
        blend = options.algorithm == "em"
        if options.selection == "frame":
            leaves = self._by_frame(self._leaves)
            chosen, scores = kernels.choose(*components, points, self._counted, leaves, blend)
            objective = scores.sum()
        else:
            # A state's frames rank the components as their mean does; their scatter costs each the same.
            firsts = offsets_of(self._durations)[:-1]
            counts = np.add.reduceat(self._counted, firsts)
            centres = np.add.reduceat(self._counted * points, firsts) / np.maximum(counts, 1)
            chosen, scores = kernels.choose(*components, centres, counts, self._leaves, blend)
            chosen = self._by_frame(chosen)
            objective = scores.sum() - 0.5 * (self._counted * (points - self._by_frame(centres)) ** 2).sum()
        chosen[~self._present] = 0
        return self._mean + self._deviation * chosen, float(objective) + self._normaliser

    def _equations(self, mean: Floats) -> tuple[Floats, Floats]:
        return trajectory_precision(mean, self._variance, present=self._request.voiced)

    def _by_frame(self, values: np.ndarray) -> np.ndarray:
        return values.repeat(self._durations, axis=0)
