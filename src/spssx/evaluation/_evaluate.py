"""Scoring one voice."""

from os import PathLike
from pathlib import Path
from typing import Any

from spssx._output import require_writable
from spssx._progress import showing_progress
from spssx._workers import Workers
from spssx.adaptation._corpus import read_corpus_for
from spssx.corpus._read import Ids
from spssx.evaluation._scoring_set import scoring_set, seen_warning
from spssx.voice._voice import Voice


def evaluate(
    voice: Voice | str | PathLike[str],
    corpus: str | PathLike[str],
    *,
    ids: Ids = None,
    limit: int | None = None,
    gv: bool = False,
    output: str | PathLike[str] | None = None,
    work: str | PathLike[str] | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> dict[str, Any]:
    """Scores a voice against recordings, on features. Returns plain values, ready for `json.dumps`.

    The chief keys are mcd_db, f0_cents, vuv_percent, gv_ratio, duration_ms and log_likelihood; "intervals"
    and "by_sentence" hold the same ones. `gv` turns sharpening on. With `output`, that folder gets
    report.json and report.html. docs/evaluation.md defines each measure.
    """
    if output is not None:
        require_writable(Path(output), folder=True)
    name = "voice" if isinstance(voice, Voice) else Path(voice).name
    parts = (voice if isinstance(voice, Voice) else Voice.load(voice))._parts
    workers = Workers(jobs)
    with (
        showing_progress(progress),
        scoring_set(parts, read_corpus_for(parts, corpus, ids, limit), work, workers) as test,
    ):
        scored = test.analysed.corpus
        warnings = seen_warning(parts, scored)
        result = test.scores(gv, workers).to_json()
        if output is not None:
            from spssx.evaluation._examples import Examples
            from spssx.evaluation._report import circumstances, described, write_report

            examples = Examples(test)
            examples.add(name, test)
            report = circumstances(scored, gv, warnings) | {"voices": [described(name, parts) | result]}
            write_report(Path(output), f"{name} on {report['corpus']}", report, examples)
    return result | {"skipped": {each.name: each.reason for each in scored.skipped}, "warnings": warnings}
