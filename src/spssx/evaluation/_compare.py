"""Training several models at several sizes, and scoring them all on the same sentences."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from spssx._errors import InputError, log
from spssx._output import require_writable
from spssx._progress import showing_progress
from spssx._workers import Workers
from spssx.context._label import Label
from spssx.corpus._read import read_corpus
from spssx.corpus._utterance import Corpus
from spssx.evaluation._examples import Examples
from spssx.evaluation._measures import Scores
from spssx.evaluation._report import circumstances, described, write_report
from spssx.evaluation._sitting import seen_warning, sitting
from spssx.training._config import Config, resolve_config
from spssx.training._fit import fit_voice
from spssx.training._prepare import PathLike, Source, prepare
from spssx.voice._parts import VoiceParts


@dataclass(frozen=True, eq=False)
class _Entrant:
    name: str
    size: int
    parts: VoiceParts
    seconds: float


def compare(
    corpus: PathLike,
    *,
    train: PathLike | Sequence[str],
    test: PathLike | Sequence[str],
    models: Sequence[PathLike] = ("hsmm", "default"),
    sizes: Sequence[int] | None = None,
    output: PathLike | None = None,
    gv: bool = False,
    language: str | None = None,
    lexicon: PathLike | None = None,
    from_text: bool = False,
    questions: PathLike | None = None,
    work: PathLike | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> dict[str, Any]:
    """Trains each model on the first `sizes` sentences of `train`, or on all, and scores it on `test`.

    A model is a recipe's name or a .toml configuration; the others are compared with the first. The result's
    "voices" each hold what `evaluate` gives, with name, training_sentences, training_seconds and bytes. With
    `output`, that folder gets report.json and report.html. The other arguments are those of `spssx.train`.
    """
    configs, workers = _configs(models), Workers(jobs)
    if output is not None:
        require_writable(Path(output), folder=True)
    held_out = read_corpus(corpus, test, None, from_text, language)
    names = [each.name for each in read_corpus(corpus, train, None, from_text, language).utterances]
    sizes = _sizes(sizes, len(names))
    with showing_progress(progress), ExitStack() as stack:
        work = Path(work or stack.enter_context(TemporaryDirectory(prefix="spssx-")))
        source = Source(corpus, names, None, language, lexicon, from_text, questions)
        judge = _Judge(held_out, gv, work, workers, with_examples=output is not None)
        for entrant in _entrants(source, configs, sizes, work, workers):
            judge.score(entrant, heard=entrant.size == sizes[0] or len(configs) == 1)
    order = list(configs)
    judge.voices.sort(key=lambda voice: (voice["training_sentences"], order.index(voice["name"])))
    report = circumstances(judge.corpus, gv, judge.warnings) | {"voices": judge.voices}
    if output is not None and judge.examples is not None:
        write_report(Path(output), f"Voices compared on {report['corpus']}", report, judge.examples)
    return report


class _Judge:
    """The first voice settles the test labels' pauses and times, where the corpus does not give them."""

    def __init__(self, corpus: Corpus, gv: bool, work: Path, workers: Workers, with_examples: bool) -> None:
        self.corpus = corpus
        self.voices: list[dict[str, Any]] = []
        self.warnings: list[str] = []
        self.examples: Examples | None = None
        self._gv, self._work, self._workers, self._with_examples = gv, work, workers, with_examples
        self._labels: dict[str, Label] | None = None
        self._baselines: dict[int, Scores] = {}

    def score(self, entrant: _Entrant, heard: bool) -> None:
        with sitting(entrant.parts, self.corpus, self._work, self._workers, self._labels) as test:
            if self._labels is None:
                kept = {each.name: test.label(i) for i, each in enumerate(test.analysed.corpus.utterances)}
                utterances = tuple(each for each in self.corpus.utterances if each.name in kept)
                self.corpus, self._labels = replace(test.analysed.corpus, utterances=utterances), kept
                self.warnings = seen_warning(entrant.parts, self.corpus)
                self.examples = Examples(test) if self._with_examples else None
            elif len(test.analysed.corpus.utterances) < len(self._labels):
                lost = test.analysed.corpus.skipped[-1].name
                raise InputError(
                    f"{entrant.name} cannot be scored on {lost}; take that out of the test list."
                )
            scores = test.scores(self._gv, self._workers)
            if self.examples is not None and heard:
                self.examples.add(f"{entrant.name}, {entrant.size} sentences", test)
        voice = described(entrant.name, entrant.parts) | {"training_seconds": round(entrant.seconds, 2)}
        baseline = self._baselines.setdefault(entrant.size, scores)
        self.voices.append(
            voice | scores.to_json() | ({} if baseline is scores else {"difference": scores.minus(baseline)})
        )


def _entrants(
    source: Source, configs: Mapping[str, Config], sizes: Sequence[int], work: Path, workers: Workers
) -> Iterator[_Entrant]:
    for size in sizes:
        with ExitStack() as stack:
            shared = {}
            for name, config in configs.items():
                log.info("Training %s on %d sentences.", name, size)
                if (key := (config.analysis, config.alignment)) not in shared:
                    shared[key] = stack.enter_context(
                        prepare(replace(source, limit=size), config, work, workers)
                    )
                # A stage kept from another model or an earlier run would make the time too short.
                stages = shared[key].stages
                fresh = replace(
                    stages.cache,
                    folder=Path(stack.enter_context(TemporaryDirectory(dir=stages.cache.scratch))),
                )
                start = time.perf_counter()
                voice = fit_voice(replace(shared[key], stages=replace(stages, cache=fresh)), config)
                yield _Entrant(name, size, voice._parts, time.perf_counter() - start)


def _configs(models: Sequence[PathLike]) -> dict[str, Config]:
    configs = {}
    for model in dict.fromkeys([models] if isinstance(models, str) else map(str, models)):
        is_file = Path(model).suffix.lower() == ".toml"
        name = Path(model).name if is_file else model
        if name in configs:
            raise InputError(f"two configurations are called {name}; rename one.")
        configs[name] = resolve_config(None, model) if is_file else resolve_config(model)
    if not configs:
        raise InputError("there is nothing to compare; name a model.")
    return configs


def _sizes(sizes: Sequence[int] | None, available: int) -> list[int]:
    """The largest first."""
    if sizes and min(sizes) < 1:
        raise InputError(f"a size is {min(sizes)}; give 1 or more.")
    if sizes and max(sizes) > available:
        log.warning("There are only %d training sentences, so no size is larger than that.", available)
    return sorted({min(size, available) for size in sizes or [available]}, reverse=True)
