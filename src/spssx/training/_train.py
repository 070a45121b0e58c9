"""The public entry to training."""

from collections.abc import Sequence

from spssx._errors import log
from spssx._progress import showing_progress
from spssx._workers import Workers
from spssx.training._config import ConfigSource, resolve_config
from spssx.training._fit import fit_voice
from spssx.training._prepare import PathLike, Source, prepare
from spssx.voice._voice import Voice


def train(
    corpus: PathLike,
    *,
    ids: PathLike | Sequence[str] | None = None,
    limit: int | None = None,
    model: str | None = None,
    language: str | None = None,
    lexicon: PathLike | None = None,
    from_text: bool = False,
    questions: PathLike | None = None,
    config: ConfigSource = None,
    work: PathLike | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Voice:
    """Trains a voice on a folder of recordings, with their labels or transcripts.

    ids, limit: the utterances to use, as names or a file of them, and how many of the first to keep.
    model: a recipe's name. config: a TOML file, or its tables as a dictionary, that overrides the recipe.
    language, lexicon, from_text: how transcripts are read; `from_text` prefers them to labels.
    questions: an HTS question file; by default the corpus's own, or questions made from the labels.
    work: a folder that keeps features and finished stages, so that a rerun resumes.
    jobs: by default one a core. The voice does not depend on it.

    An unusable utterance is left out, with a warning on the "spssx" logger. Other bad input raises InputError.
    """
    resolved = resolve_config(model, config)
    source = Source(corpus, ids, limit, language, lexicon, from_text, questions)
    with showing_progress(progress), prepare(source, resolved, work, Workers(jobs)) as prepared:
        voice = fit_voice(prepared, resolved)
    record = voice._parts.record
    summary = record["sentences"], record["minutes"], len(record["skipped"])
    log.info("Trained on %d utterances (%.1f minutes); %d left out.", *summary)
    return voice
