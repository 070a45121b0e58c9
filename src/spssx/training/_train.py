"""The public entry to training."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from spssx._cluster import connect
from spssx._errors import log
from spssx._progress import showing_progress
from spssx._workers import Workers
from spssx.training._config import Config, ConfigSource, resolve_config
from spssx.training._fit import fit_voice
from spssx.training._prepare import PathLike, Prepared, Source, prepare
from spssx.voice._voice import Voice

if TYPE_CHECKING:
    from distributed import Client


def train(
    corpus: PathLike,
    *,
    ids: PathLike | Sequence[str] | None = None,
    limit: int | None = None,
    model: str | None = None,
    language: str | None = None,
    lexicon: PathLike | None = None,
    rules: PathLike | None = None,
    from_text: bool = False,
    questions: PathLike | None = None,
    config: ConfigSource = None,
    work: PathLike | None = None,
    jobs: int | None = None,
    scheduler: "str | Client | None" = None,
    progress: bool = False,
) -> Voice:
    """Trains a voice on a folder of recordings, with their labels or transcripts.

    ids, limit: the utterances to use, as names or a file of them, and how many of the first to keep.
    model: a recipe's name. config: a TOML file, or its tables as a dictionary, that overrides the recipe.
    language, lexicon, from_text: how transcripts are read; `from_text` prefers them to labels.
    rules: a language file, which adds to how numbers and signs are read. The voice keeps it.
    questions: an HTS question file; by default the corpus's own, or questions made from the labels.
    work: a folder that keeps features and finished stages, so that a rerun resumes.
    jobs: by default one a core. The voice does not depend on it.
    scheduler: the address of a Dask scheduler, or a client of one, to analyse and align on.
        Its workers must see `corpus` and `work` at the same paths.

    An unusable utterance is left out, with a warning on the "spssx" logger. Other faults raise InputError.
    """
    resolved = resolve_config(model, config)
    source = Source(corpus, ids, limit, language, lexicon, from_text, questions, rules=rules)
    with showing_progress(progress), prepare_on(source, resolved, work, jobs, scheduler) as prepared:
        voice = fit_voice(prepared, resolved)
    record = voice._parts.record
    summary = record["sentences"], record["minutes"], len(record["skipped"])
    log.info("Trained on %d utterances (%.1f minutes); %d left out.", *summary)
    return voice


@contextmanager
def prepare_on(
    source: Source, config: Config, work: PathLike | None, jobs: int | None, scheduler: "str | Client | None"
) -> Iterator[Prepared]:
    """`prepare`, on this machine or with a cluster."""
    with ExitStack() as stack:
        cluster = None
        if scheduler is not None:
            # Workers have working directories of their own.
            corpus, work = Path(source.corpus).absolute(), work and Path(work).absolute()
            source, cluster = replace(source, corpus=corpus), stack.enter_context(connect(scheduler, corpus))
        yield stack.enter_context(prepare(source, config, work, Workers(jobs, cluster)))
