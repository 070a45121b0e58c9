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

    `gv` turns sharpening on. With `output`, that folder gets report.json and report.html.
    docs/evaluation.md defines mcd_db, f0_cents, vuv_percent, gv_ratio and duration_ms. The other keys are:

    log_likelihood: of the recording, a frame, on the best path through the voice's states.
    log_likelihood_STREAM: its five terms. Compare these, since a few wrongly voiced frames can swamp the
        total through aperiodicity; and only between voices with the same features.
    generated_likelihood_STREAM: of the generated spectrum or pitch with its deltas, a frame.
    gv_likelihood_STREAM: of that trajectory's variance under the voice's global variance, a sentence.
    intervals, by_sentence: each measure's [low, high], and its value for each utterance.
    sentences, skipped, warnings: how many were scored, why others were not, and what is doubtful.

    A measure that nothing counted towards is None, and so are the intervals of a single sentence. Recordings
    at a lower rate than the voice's are scored on the band that both have.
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
