"""The rich-context paper's comparisons, on its measures: the starts, the algorithms and the baseline."""

from pathlib import Path
from typing import Any

import spssx
from bench.claims._scoring import markdown, trained
from bench.speed._timing import CORPUS

SENTENCES = 450
SYSTEMS: dict[str, dict[str, Any] | None] = {
    "`hsmm`": None,
    "Over-grown start (default)": {},
    "Over-grown start, MDL factor 0.5": {"start_mdl_factor": 0.5},
    "Ordinary start": {"start": "ordinary"},
    "Random start": {"start": "random"},
    "Natural start": {"start": "natural"},
    "Over-grown, by state": {"selection": "state"},
    "Over-grown, EM": {"algorithm": "em"},
    "Selection by divergence": {"algorithm": "divergence"},
}
COLUMNS = {
    "log_likelihood_spectrum": ("Recording's likelihood: spectrum", 2),
    "log_likelihood_pitch": ("pitch", 3),
    "generated_likelihood_spectrum": ("Generated likelihood: spectrum", 2),
    "generated_likelihood_pitch": ("pitch", 3),
    "gv_likelihood_spectrum": ("GV likelihood: spectrum", 1),
    "gv_likelihood_pitch": ("pitch", 2),
    "vuv_percent": ("Voicing error, %", 2),
    "gv_ratio": ("Variance ratio", 3),
    "mcd_db": ("Distortion, dB", 3),
}


def report(work: Path) -> str:
    rows = []
    for name, options in SYSTEMS.items():
        model = "hsmm" if options is None else "rich-context"
        voice = trained(
            {"model": model, **dict.fromkeys(["spectrum", "pitch", "voicing"], options or {})},
            SENTENCES,
            work,
        )
        scores = spssx.evaluate(voice, CORPUS, ids=CORPUS / "dev.list", work=work)
        rows.append([name, *(f"{scores[key]:.{digits}f}" for key, (_, digits) in COLUMNS.items())])
    return markdown(["System", *(title for title, _ in COLUMNS.values())], rows)
