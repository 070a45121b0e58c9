"""Training on the first sentences of arctic-slt, and scoring the audio with the scorer beside the corpus."""

import runpy
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import spssx
from bench.speed._timing import CORPUS, corpus_names
from bench.speed.vocoders import pyworld_vocode
from spssx.audio._pyworld import pyworld
from spssx.voice._trajectories import checked_features
from spssx.voice._wav import write_wav

Row = tuple[str, int, Mapping[str, float]]  # a system, its training sentences and its scores

COLUMNS = {
    "mcd_db": ("Distortion, dB", 2),
    "f0_cents": ("Pitch, cents", 1),
    "vuv_percent": ("Voicing, %", 1),
    "gv_ratio": ("Variance ratio", 2),
    "duration_ms": ("Duration, ms", 1),
    "sharpened_ratio": ("Variance ratio, sharpened", 2),
    "wer_percent": ("Word errors, %", 1),
}


@cache
def scorer() -> dict[str, Any]:
    sys.modules.setdefault("pyworld", pyworld())  # its own import needs pkg_resources
    return runpy.run_path(str(CORPUS.parent / "score.py"))


def trained(
    config: Mapping[str, Any], size: int | None, work: Path, corpus: Path = CORPUS, **more: Any
) -> spssx.Voice:
    return spssx.train(corpus, ids=CORPUS / "train.list", limit=size, config=config, work=work, **more)


def errors(voice: spssx.Voice, through_pyworld: bool = False) -> dict[str, float]:
    """Without sharpening. A voice of labels keeps their timing, and has its own durations scored apart."""
    with tempfile.TemporaryDirectory() as folder:
        scores = scorer()["compare"](CORPUS, _spoken(voice, Path(folder), False, through_pyworld))
        if voice.info()["language"] is None:
            for name in corpus_names("dev.list"):
                voice.speak_labels(CORPUS / "labels" / f"{name}.lab").save_labels(
                    Path(folder) / f"{name}.lab"
                )
            scores["duration_ms"] = scorer()["duration_error"](CORPUS, Path(folder))
    return scores


def as_heard(voice: spssx.Voice) -> dict[str, float]:
    """With sharpening and the voice's own durations."""
    with tempfile.TemporaryDirectory() as folder:
        paths = _spoken(voice, Path(folder), sharpened=True)
        ratio = scorer()["compare"](CORPUS, paths)["gv_ratio"]
        return {"sharpened_ratio": ratio, "wer_percent": scorer()["word_error_rate"](CORPUS, paths)}


def _spoken(voice: spssx.Voice, folder: Path, sharpened: bool, through_pyworld: bool = False) -> list[Path]:
    prompts = dict(line.split("\t") for line in (CORPUS / "prompts.tsv").read_text().splitlines())
    paths = []
    for name in corpus_names("dev.list"):
        if voice.info()["language"]:
            plan = voice.trajectories(prompts[name], gv=sharpened)
        else:
            labels = CORPUS / "labels" / f"{name}.lab"
            plan = voice.trajectories(labels=labels, keep_timing=not sharpened, gv=sharpened)
        if through_pyworld:
            samples = pyworld_vocode(checked_features(voice._spec, plan), voice._parts.spec)
        else:
            samples = voice.vocode(plan, gv=sharpened).samples
        paths.append(folder / f"{name}.wav")
        write_wav(paths[-1], samples, voice.rate)
    return paths


def score_table(rows: Iterable[Row]) -> str:
    rows = list(rows)
    shown = {key: column for key, column in COLUMNS.items() if any(key in scores for *_, scores in rows)}
    cells = [
        [
            system,
            f"{size:,}",
            *(f"{scores[k]:.{digits}f}" if k in scores else "" for k, (_, digits) in shown.items()),
        ]
        for system, size, scores in rows
    ]
    return markdown(["System", "Sentences", *(title for title, _ in shown.values())], cells)


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])
