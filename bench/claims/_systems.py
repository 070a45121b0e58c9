"""The voices that are compared, by name."""

from dataclasses import asdict, dataclass, field
from typing import Any

from bench.claims._corpora import Corpus
from spssx.fitting._soft_tree._options import SoftTreeOptions
from spssx.voice._model import STREAMS


@dataclass(frozen=True, eq=False)
class System:
    """`name` is a recipe of spssx or of `RECIPES`, "adapted" or "builtin"; or it only names `config`."""

    corpus: Corpus
    size: int
    name: str = "default"
    config: dict[str, Any] = field(default_factory=dict)

    @property
    def title(self) -> str:
        """As in slt-100, slt-100-hsmm and slt-builtin."""
        size = [] if self.name == "builtin" else [str(self.size)]
        return "-".join([self.corpus.name, *size, *([] if self.name == "default" else [self.name])])

    @property
    def tables(self) -> dict[str, Any]:
        return self.config or RECIPES.get(self.name, {"model": self.name})


def every_stream(model: str, **options: Any) -> dict[str, Any]:
    return {"model": model, **dict.fromkeys(STREAMS, options)}


def _frame(**options: Any) -> dict[str, Any]:
    return {"model": "frame-gcrf", "spectrum": options}


# The GCRF papers maximise the likelihood alone.
_PLAIN = {"noise": 0, "prior": 1e-6, "precision_prior": 1e-6, "passes": 30}
_QUESTIONS = {"regions": "overlapping", "trees": 75, "leaves": 2, "learning_rate": 1, "question_share": 1}

RECIPES = {
    "soft-tree-paper": {"model": "soft-tree", "pitch": asdict(SoftTreeOptions())},
    "polynomial-paper": every_stream("polynomial", tying="k-means", smoothing=0, inner_voicing=False),
    "frame-gcrf-paper": _frame(**_PLAIN),
    "frame-gcrf-plain-coarse": _frame(**_PLAIN, mdl_factor=1),
    "frame-gcrf-overlapping": _frame(regions="overlapping"),
    "frame-gcrf-grown": _frame(regions="grown"),
    "frame-gcrf-soft": _frame(regions="soft"),
    "state-gcrf-paper": every_stream("state-gcrf", **_PLAIN, **_QUESTIONS),
    "state-gcrf-plain-trees": every_stream("state-gcrf", **_PLAIN, regions="trees"),
    "state-gcrf-plain-coarse": every_stream("state-gcrf", **_PLAIN, regions="trees", mdl_factor=1),
    "state-gcrf-plain-regions": every_stream("state-gcrf", **_PLAIN),
    "state-gcrf-unchained": every_stream("state-gcrf", order=0),
    "state-gcrf-grown": every_stream("state-gcrf", regions="grown"),
    "state-gcrf-soft": every_stream("state-gcrf", regions="soft"),
}
