"""The voices of a comparison, trained one at a time on shared analysis and alignment."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from spssx._errors import log
from spssx._workers import Workers
from spssx.training._config import Config
from spssx.training._fit import fit_voice
from spssx.training._prepare import Prepared, Source, prepare
from spssx.voice._parts import VoiceParts


@dataclass(frozen=True, eq=False)
class ComparedVoice:
    name: str
    size: int
    parts: VoiceParts
    seconds: dict[str, float]


def compared_voices(
    source: Source, configs: Mapping[str, Config], sizes: Sequence[int], work: Path, workers: Workers
) -> Iterator[ComparedVoice]:
    for size in sizes:
        with ExitStack() as stack:
            shared: dict[tuple[object, object], tuple[Prepared, float]] = {}
            prepared = None
            for name, config in configs.items():
                log.info("Training %s on %d sentences.", name, size)
                if prepared is None or _preparation(config, prepared) not in shared:
                    start = time.perf_counter()
                    prepared = stack.enter_context(
                        prepare(replace(source, limit=size), config, work, workers)
                    )
                    shared[_preparation(config, prepared)] = prepared, round(time.perf_counter() - start, 2)
                prepared, shared_seconds = shared[_preparation(config, prepared)]
                parts, seconds = _timed_fit(prepared, config)
                yield ComparedVoice(
                    name, size, parts, {"shared_seconds": shared_seconds, "training_seconds": seconds}
                )


def _preparation(config: Config, any_prepared: Prepared) -> tuple[object, object]:
    """The options that preparing the corpus depends on."""
    suited = config.suited_to(any_prepared.language)
    return suited.analysis, suited.alignment


def _timed_fit(prepared: Prepared, config: Config) -> tuple[VoiceParts, float]:
    """With an empty cache: a stage kept from another model or an earlier run would shorten the time."""
    stages = prepared.stages
    with TemporaryDirectory(dir=stages.cache.scratch) as empty:
        stages = replace(stages, cache=replace(stages.cache, folder=Path(empty)))
        start = time.perf_counter()
        voice = fit_voice(replace(prepared, stages=stages), config)
        return voice._parts, round(time.perf_counter() - start, 2)
