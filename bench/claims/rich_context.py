"""The rich-context paper's comparisons, on its measures: the starts, the algorithms and the baseline."""

from typing import Any

from bench.claims._scores import on_features
from bench.claims._studio import Studio
from bench.claims._systems import System
from bench.claims._tables import cells, markdown, titles

SENTENCES = 400
VARIANTS: dict[str, dict[str, Any]] = {
    "overgrown": {},
    "less-overgrown": {"start_mdl_factor": 0.5},
    "ordinary": {"start": "ordinary"},
    "random": {"start": "random"},
    "natural": {"start": "natural"},
    "by-state": {"selection": "state"},
    "em": {"algorithm": "em"},
    "divergence": {"algorithm": "divergence"},
}
KEYS = (
    *(
        f"{kind}_likelihood_{stream}"
        for kind in ("log", "generated", "gv")
        for stream in ("spectrum", "pitch")
    ),
    *("vuv_percent", "gv_ratio", "mcd_db"),
)


def report(studio: Studio) -> str:
    corpus = studio.first
    (size,) = studio.sizes(corpus, SENTENCES)
    systems = [System(corpus, size, "hsmm")]
    for name, options in VARIANTS.items():
        config = {"model": "rich-context", **dict.fromkeys(["spectrum", "pitch", "voicing"], options)}
        systems.append(System(corpus, size, f"rich-context-{name}", config))
    rows = ([system.title, *cells(on_features(studio, system), KEYS)] for system in systems)
    return markdown(["System", *titles(KEYS)], rows)
