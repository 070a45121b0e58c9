"""report.json, and report.html: one page that needs no other file."""

import json
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment

from spssx import __version__
from spssx._errors import log
from spssx._output import atomic_file, write_text
from spssx.corpus._utterance import Corpus
from spssx.evaluation._examples import Examples
from spssx.evaluation._measures import ERRORS, LIKELIHOODS, MEASURES
from spssx.evaluation._plots import learning_curves, legend_mark, line_styles
from spssx.voice._parts import VoiceParts


def circumstances(scored: Corpus, gv: bool, warnings: list[str]) -> dict[str, Any]:
    return {
        "spssx": __version__,
        "corpus": scored.path.resolve().name,
        "gv": gv,
        "skipped": {each.name: each.reason for each in scored.skipped},
        "warnings": warnings,
    }


def described(name: str, parts: VoiceParts) -> dict[str, Any]:
    size = None if parts.imported else len(parts.file_bytes())
    return {"name": name, "training_sentences": parts.record.get("sentences"), "bytes": size}


def write_report(folder: Path, title: str, report: dict[str, Any], examples: Examples) -> None:
    write_text(folder / "report.json", json.dumps(report, indent=1) + "\n")
    with atomic_file(folder / "report.html") as file:
        file.write(_page(title, report, examples).encode(errors="replace"))  # a file's name may not be UTF-8
    log.info("Wrote %s.", folder / "report.html")


def _page(title: str, report: dict[str, Any], examples: Examples) -> str:
    template, style, script = (
        (files(__package__) / "_template" / name).read_text("utf-8")
        for name in ("page.html", "page.css", "listening.js")
    )
    voices = report["voices"]
    by_model = {voice["name"]: [v for v in voices if v["name"] == voice["name"]] for voice in voices}
    has_curves = len(by_model) < len(voices)
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["embedded"] = lambda data, kind: f"data:{kind};base64,{b64encode(data).decode()}"
    return environment.from_string(template).render(
        title=title,
        version=__version__,
        gv=report["gv"],
        notes=[
            *report["warnings"],
            *(f"{name} is left out: {why}" for name, why in report["skipped"].items()),
        ],
        voices=voices,
        timed="training_seconds" in voices[0],
        measures=MEASURES,
        errors=ERRORS,
        likelihoods=LIKELIHOODS,
        curves={
            key: learning_curves([*by_model.values()], key)
            for key in (*ERRORS, "log_likelihood_spectrum")
            if has_curves
        },
        legend=zip(by_model, map(legend_mark, line_styles(len(by_model))), strict=True),
        examples=examples.sentences,
        language=examples.language,
        notice=examples.notice,
        style=style,
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
