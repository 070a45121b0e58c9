"""Training the HSMM whose alignment every model starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial

from spssx._arrays import Arrays, under
from spssx._options import option
from spssx.alignment._aligner import ALIGNING, BEAM, Aligner, Gaussians, gaussians_of
from spssx.alignment._hsmm import Hsmm, HsmmOptions
from spssx.alignment._hsmm_fitting import cluster
from spssx.alignment._monophones import train_monophones
from spssx.alignment._stages import Stages
from spssx.alignment._tied_states import TiedStates
from spssx.voice._contexts import Contexts
from spssx.voice._label import Label
from spssx.voice._model import STREAMS, StateGaussians


@dataclass(frozen=True)
class AlignmentOptions(HsmmOptions):
    """The [alignment] table."""

    monophone_iterations: int = option(4, 0, 100)
    clusterings: int = option(2, 1, 20)
    iterations: int = option(3, 0, 100)  # after each clustering
    beam: float = option(BEAM, 10, 1e6)
    mismatch: float = option(
        2.0, 1, 1e6
    )  # a recording that fits this many times worse than usual is left out

    @property
    def hsmm(self) -> HsmmOptions:
        return HsmmOptions(**{field.name: getattr(self, field.name) for field in fields(HsmmOptions)})


def train_baseline(
    aligner: Aligner,
    labels: Sequence[Label],
    contexts: Contexts,
    frame_seconds: float,
    options: AlignmentOptions,
    stages: Stages,
) -> dict[str, Hsmm]:
    def monophones() -> Gaussians:
        iterations = options.monophone_iterations
        return train_monophones(aligner, labels, frame_seconds, iterations, options.variance_floor)

    def tie(before: Mapping[str, Hsmm], streams: Sequence[str]) -> Arrays:
        gaussians = gaussians_of(before, contexts) if before else monophones()
        moments, _ = aligner.posteriors(gaussians, "Gathering statistics")
        models = cluster(contexts, moments, streams, options.hsmm, aligner.workers)
        del moments
        models = _reestimated(aligner, contexts, models, options)
        return {f"{s}/{name}": array for s, model in models.items() for name, array in model.arrays().items()}

    models: dict[str, Hsmm] = {}
    for clustering in range(options.clusterings):
        # Only the last models are kept, so the others need no stream that alignment does not score.
        streams = STREAMS if clustering + 1 == options.clusterings else ALIGNING
        stored = stages.after("clustering", clustering).arrays(partial(tie, models, streams))
        models = {s: Hsmm.from_arrays(s, options.hsmm, under(stored, f"{s}/")) for s in streams}
    return models


def _reestimated(
    aligner: Aligner, contexts: Contexts, models: Mapping[str, Hsmm], options: AlignmentOptions
) -> dict[str, Hsmm]:
    leaves = aligner.workers.map(lambda model: model.leaves_of(contexts), models.values())
    tied = TiedStates(
        dict(zip(models, leaves, strict=True)),
        {stream: StateGaussians(model.mean, model.variance) for stream, model in models.items()},
    )
    for step in range(options.iterations):
        description = f"Re-estimating ({step + 1} of {options.iterations})"
        tied, _ = tied.improved(aligner, options.variance_floor, description)
    return {
        stream: replace(models[stream], mean=each.mean, variance=each.variance)
        for stream, each in tied.gaussians.items()
    }
