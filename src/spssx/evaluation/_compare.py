"""Training several models at several sizes, and scoring them all on the same sentences."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from spssx._errors import InputError, log
from spssx._output import require_writable
from spssx._progress import showing_progress
from spssx._workers import Workers
from spssx.corpus._read import read_corpus
from spssx.evaluation._compared_voices import compared_voices
from spssx.evaluation._comparison_scorer import ComparisonScorer
from spssx.evaluation._report import circumstances, write_report
from spssx.training._config import Config, resolve_config
from spssx.training._prepare import PathLike, Source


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
    rules: PathLike | None = None,
    from_text: bool = False,
    questions: PathLike | None = None,
    work: PathLike | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> dict[str, Any]:
    """Trains each model on the first `sizes` sentences of `train`, or on all, and scores it on `test`.

    A model is a recipe's name or a .toml configuration; the others are compared with the first. With
    `output`, that folder gets report.json and report.html. The other arguments are those of `spssx.train`.
    The result's "voices" each hold what `evaluate` gives, with name, training_sentences, bytes and:

    shared_seconds: for analysis and alignment, which models with the same options for them share.
    training_seconds: for the model on top of that; `work` never shortens it.
    difference: its scores less the first model's at that size, with paired "intervals".

    The page's blind test plays up to 30 pairs. It saves answers.json, whose "answers" each have the
    "sentence", the sources "A" and "B", and the one "preferred", which is null for no preference.
    """
    configs, workers = _configs(models), Workers(jobs)
    if output is not None:
        require_writable(Path(output), folder=True)
    held_out = read_corpus(corpus, test, None, from_text, language)
    names = [each.name for each in read_corpus(corpus, train, None, from_text, language).utterances]
    sizes = _sizes(sizes, len(names))
    with showing_progress(progress), ExitStack() as stack:
        work = Path(work or stack.enter_context(TemporaryDirectory(prefix="spssx-")))
        source = Source(corpus, names, None, language, lexicon, from_text, questions, rules=rules)
        scorer = ComparisonScorer(held_out, gv, work, workers, with_examples=output is not None)
        for compared in compared_voices(source, configs, sizes, work, workers):
            scorer.score(compared, heard=compared.size == sizes[0] or len(configs) == 1)
    order = list(configs)
    scorer.voices.sort(key=lambda voice: (voice["training_sentences"], order.index(voice["name"])))
    report = circumstances(scorer.corpus, gv, scorer.warnings) | {"voices": scorer.voices}
    if output is not None and scorer.examples is not None:
        write_report(Path(output), f"Voices compared on {report['corpus']}", report, scorer.examples)
    return report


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
