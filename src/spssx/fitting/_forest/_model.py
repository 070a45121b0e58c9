"""State means from a forest for each state, averaged with those of smoother models."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from spssx._arrays import Arrays, Floats, Ints, under
from spssx.alignment._hsmm import Hsmm, HsmmOptions
from spssx.fitting._forest._options import ForestOptions
from spssx.fitting._forest._timing import with_timing
from spssx.fitting._networks._layers import Networks
from spssx.fitting._process._likeness import KernelSum
from spssx.fitting._soft_tree._state import SoftState
from spssx.regions._forest import TreeSum
from spssx.regions._hard_tree import HardTree, leaf_rows, pack_trees, unpack_trees
from spssx.voice._contexts import Contexts
from spssx.voice._model import Request, StateGaussians, StreamModel

if TYPE_CHECKING:
    from spssx.alignment._data import TrainingData


@dataclass(eq=False)
class Forest(StreamModel):
    name = "forest"
    Options = ForestOptions
    recipe: ClassVar[dict[str, Any]] = {
        "held_out_alignments": 4,
        "spectrum": {
            "model": name,
            "megabytes": 6.2,
            "shrinkage": 1.0,
            "smooth_share": 0.55,
            "centres": 4000,
        },
        "pitch": {
            "model": name,
            "level_utterances": True,
            "soft_share": 0.4,
            "smooth_share": 0.35,
            "network_share": 0.4,
        },
        "voicing": {"model": name, "trees": 15, "megabytes": 0.4, "strength": 1.5, "shrinkage": 2.0},
        "aperiodicity": {"model": name, "trees": 10, "megabytes": 0.3, "strength": 1.5, "shrinkage": 2.0},
        "duration": {
            "model": name,
            "trees": 80,
            "megabytes": 1.3,
            "strength": 8.0,
            "shrinkage": 5.0,
            "leaf_size": 6.0,
            "soft_share": 0.4,
            "smooth_share": 0.5,
        },
    }

    stream: str
    options: ForestOptions
    forests: tuple[TreeSum, ...]  # one for each state
    soft: tuple[SoftState, ...]  # one for each state, or none
    smooth: KernelSum | None  # of all the states
    networks: Networks | None  # likewise
    variance_trees: tuple[HardTree, ...]
    variance: Floats  # (leaves of all those trees, columns)
    usual_timing: Hsmm  # stands in for durations that are not known yet

    @classmethod
    def fit(cls, data: "TrainingData", stream: str, options: ForestOptions) -> Self:
        from spssx.fitting._forest import _training as training
        from spssx.fitting._forest._samples import state_samples

        states = state_samples(data, stream, options.level_utterances)
        return cls(
            stream,
            options,
            training.fit_forests(data, stream, options, states),
            training.fit_soft(data, stream, options),
            training.fit_smooth(data, stream, options, states),
            training.fit_phrasing(data, stream, options, states),
            *training.fit_variance(data, stream),
            data.baseline["duration"],
        )

    def states(self, contexts: Contexts, durations: Ints | None = None) -> StateGaussians:
        answers = contexts.answers
        if self.stream != "duration":
            if durations is None:
                durations = np.rint(self.usual_timing.states(contexts).mean[:, 0]).astype(np.int64)
            answers = with_timing(answers, durations)
        mean = np.stack([forest.predict(answers) for forest in self.forests], axis=1)
        if self.soft:
            soft = np.stack([state.mean(contexts) for state in self.soft], axis=1)
            mean += self.options.soft_share * (soft - mean)
        if self.smooth:
            mean += self.options.smooth_share * (self.smooth.predict(answers).reshape(mean.shape) - mean)
        if self.stream == "voicing":
            mean = np.clip(mean, 1e-3, 1 - 1e-3)
            return StateGaussians(mean, mean * (1 - mean))
        if self.stream == "duration":
            # Rounding the running sum, and not each state, keeps the phone's length within half a frame.
            mean = np.diff(np.floor(np.cumsum(np.maximum(mean, 1), axis=2) + 0.5), axis=2, prepend=0)
        return StateGaussians(mean, self.variance[leaf_rows(self.variance_trees, contexts.answers)])

    def generate(self, request: Request) -> Floats:
        """The networks need a whole utterance, which the rows given to `states` need not be."""
        gaussians = self.states(request.contexts, request.durations)
        if self.networks:
            mean = gaussians.mean
            theirs = self.networks.predict(with_timing(request.contexts.answers, request.durations))
            mean += self.options.network_share * (theirs.reshape(mean.shape) - mean)
        return self.trajectory(gaussians, request)

    @property
    def has_detail(self) -> bool:
        return self.networks is not None

    def arrays(self) -> Arrays:
        parts: dict[str, Arrays] = {"timing": self.usual_timing.arrays()}
        parts |= {f"forest{state}": forest.arrays() for state, forest in enumerate(self.forests)}
        parts |= {f"soft{state}": soft.arrays() for state, soft in enumerate(self.soft)}
        if self.smooth:
            parts["smooth"] = self.smooth.arrays()
        if self.networks:
            parts["network"] = self.networks.arrays()
        own = pack_trees(self.variance_trees) | {"log_variance": np.log(self.variance).astype(np.float16)}
        return own | {
            f"{part}_{name}": array for part, named in parts.items() for name, array in named.items()
        }

    @classmethod
    def from_arrays(cls, stream: str, options: ForestOptions, arrays: Arrays) -> Self:
        trees, variance = unpack_trees(arrays), np.exp(arrays["log_variance"], dtype=np.float32)
        states = range(len(trees))
        forests = tuple(TreeSum.from_arrays(under(arrays, f"forest{state}_")) for state in states)
        soft = tuple(
            SoftState.from_arrays(own) for state in states if (own := under(arrays, f"soft{state}_"))
        )
        if variance.ndim != 2 or len(variance) != sum(tree.leaves for tree in trees):
            raise ValueError("there is not one variance for each leaf")
        timing = Hsmm.from_arrays("duration", HsmmOptions(), under(arrays, "timing_"))
        smooth = KernelSum.from_arrays(process) if (process := under(arrays, "smooth_")) else None
        networks = Networks.from_arrays(stored) if (stored := under(arrays, "network_")) else None
        return cls(stream, options, forests, soft, smooth, networks, trees, variance, timing)

    def summary(self) -> str:
        trees, splits = sum(len(f.offsets) - 1 for f in self.forests), sum(len(f.code) for f in self.forests)
        soft = f", and {sum(state.tree.splits for state in self.soft):,} in soft trees" if self.soft else ""
        smooth = f"; a process of {len(self.smooth.code):,} centres" if self.smooth else ""
        networks = f"; {len(self.networks.codes[0])} networks" if self.networks else ""
        return f"{splits:,} splits in {trees} trees{soft}{smooth}{networks}"
