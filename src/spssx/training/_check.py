"""The public entry to checking a corpus."""

import logging
import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import numpy as np

from spssx._errors import log
from spssx._progress import showing_progress
from spssx._workers import Workers
from spssx.alignment._alignment import labels_of
from spssx.audio._noise import NOISY_BELOW_DB
from spssx.corpus._analysed import AnalysedCorpus
from spssx.corpus._read import Ids
from spssx.corpus._survey import Survey
from spssx.training._config import ConfigSource, resolve_config
from spssx.training._prepare import PathLike, Screened, Source, screen
from spssx.voice._label import is_pause
from spssx.voice._text._phone_names import ipa_of

RARE_BELOW = 5
DOUBTFUL_MISFIT = 1.5
CLIPPED_SHARE = 1e-4


def check(
    corpus: PathLike,
    *,
    ids: Ids = None,
    limit: int | None = None,
    language: str | None = None,
    lexicon: PathLike | None = None,
    rules: PathLike | None = None,
    from_text: bool = False,
    config: ConfigSource = None,
    work: PathLike | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> dict[str, Any]:
    """What `train` would make of a corpus, given the same arguments, as values ready for `json.dumps`.

    "mismatches" lists the recordings that may not say their text, worst first, and "skipped" gives the reason
    for each utterance that training leaves out. docs/training.md describes every key.
    """
    source, resolved = (
        Source(corpus, ids, limit, language, lexicon, from_text, rules=rules),
        resolve_config(None, config),
    )
    with (
        showing_progress(progress),
        _held_warnings() as warnings,
        screen(source, resolved, work, Workers(jobs)) as screened,
    ):
        _warn_of_noise(screened.analysed, resolved.analysis.denoise)
        skipped = {entry.name: entry.reason for entry in screened.analysed.corpus.skipped}
        mismatches = [
            {
                "name": name,
                "misfit": round(misfit, 2) if np.isfinite(misfit) else None,
                "skipped": name in skipped,
            }
            for name, misfit in screened.misfits.items()
            if misfit > DOUBTFUL_MISFIT or name in skipped
        ]
        return _recordings(screened.analysed) | {
            "pitch_hz": _pitch_hz(screened.analysed),
            "language": screened.front_end and screened.front_end.language,
            **_phones(screened),
            "mismatches": mismatches,
            "skipped": skipped,
            "omissions": [asdict(omission) for omission in screened.analysed.corpus.omissions],
            "warnings": [record.getMessage() for record in warnings if not hasattr(record, "skip")],
        }


@contextmanager
def _held_warnings() -> Iterator[list[logging.LogRecord]]:
    """Warnings go into the result; if there will be none, they are logged after all."""
    held: list[logging.LogRecord] = []
    thread = threading.get_ident()

    def hold(record: logging.LogRecord) -> bool:
        if ours := record.levelno >= logging.WARNING and record.thread == thread:
            held.append(record)
        return not ours

    log.addFilter(hold)
    try:
        yield held
        held = []
    finally:
        log.removeFilter(hold)
        for record in held:
            log.handle(record)


def _warn_of_noise(analysed: AnalysedCorpus, denoise: bool) -> None:
    ratios = [found.snr_db for found in analysed.surveys]
    noisy = [found.snr_db for found in analysed.surveys if _is_noisy(found)]
    if noisy or np.median(ratios) < NOISY_BELOW_DB:
        log.warning(
            "The noise in %d of %d recordings is only about %.0f dB under the speech, where a quiet room "
            "gives 40 or more. %s; for a better voice, record nearer the microphone and away from fans.",
            len(noisy) or sum(ratio < NOISY_BELOW_DB for ratio in ratios),
            len(ratios),
            np.median(noisy or ratios),
            "Training takes out what is steady"
            if denoise
            else "With denoise = false, the voice will have it",
        )


def _is_noisy(found: Survey) -> bool:
    return found.noisy and found.snr_db < NOISY_BELOW_DB


def _recordings(analysed: AnalysedCorpus) -> dict[str, Any]:
    surveys = dict(zip((each.name for each in analysed.corpus.utterances), analysed.surveys, strict=True))
    seconds = [found.end - found.start for found in surveys.values()]
    levels = [found.level_db for found in surveys.values()]
    by_content = defaultdict(list)
    for name, found in surveys.items():
        by_content[found.digest].append(name)
    clipped = sorted(((found.clipped, name) for name, found in surveys.items()), reverse=True)
    ratios = sorted((found.snr_db, name) for name, found in surveys.items())
    return {
        "utterances": len(surveys),
        "minutes": round(sum(seconds) / 60, 2),
        "seconds": [round(min(seconds), 2), round(max(seconds), 2)],
        "rates": {
            str(rate): n for rate, n in Counter(found.rate for found in surveys.values()).most_common()
        },
        "analysis_rate": analysed.spec.rate,
        "level_db": [round(min(levels), 1), round(max(levels), 1)],
        "snr_db": [round(db, 1) for db in np.percentile([each for each, _ in ratios], [0, 50, 100]).tolist()],
        "noisy_db": {name: round(db, 1) for db, name in ratios if _is_noisy(surveys[name])},
        "clipped_percent": {name: round(100 * share, 3) for share, name in clipped if share > CLIPPED_SHARE},
        "identical": [names for names in by_content.values() if len(names) > 1],
    }


def _pitch_hz(analysed: AnalysedCorpus) -> list[int]:
    """The 1st, 50th and 99th percentiles."""
    pitch = (analysed.frames.read(batch).stream("pitch") for batch in analysed.frames.batches())
    voiced = np.concatenate([part[np.isfinite(part)] for part in pitch])
    return [round(hz) for hz in np.exp(np.percentile(voiced, [1, 50, 99])).tolist()]


def _phones(screened: Screened) -> dict[str, Any]:
    counts = Counter(p for label in labels_of(screened.analysed) for p in label.phones if not is_pause(p))
    shown = ipa_of if screened.front_end else str
    rare = {shown(phone): count for phone, count in reversed(counts.most_common()) if count < RARE_BELOW}
    return {"phones": len(counts), "rare_phones": rare}
