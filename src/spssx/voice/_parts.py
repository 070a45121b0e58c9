"""What a voice is made of, for those that make, change or score one; and the same as a file's entries."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from spssx import __version__
from spssx._arrays import Ints
from spssx._core import speech as engine
from spssx._errors import InputError
from spssx._options import parse_options
from spssx.voice._archive import Stored, pack, unpack
from spssx.voice._contexts import Contexts
from spssx.voice._features import Features
from spssx.voice._label import Label
from spssx.voice._model import STREAMS, GlobalVariance, StreamModel
from spssx.voice._questions import QuestionSet
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import SynthesisOptions
from spssx.voice._text._front_end import FrontEnd

_MOST_SEED_BYTES = 1 << 28


@dataclass(frozen=True, eq=False)
class VoiceParts:
    spec: FeatureSpec
    questions: QuestionSet
    models: Mapping[str, StreamModel]  # by stream
    global_variance: Mapping[str, GlobalVariance]  # a stream without one is never sharpened
    synthesis: SynthesisOptions
    front_end: FrontEnd | None = None  # None if it was trained on labels
    record: Mapping[str, Any] = field(default_factory=dict)  # JSON: how, and on what, it was trained
    seeds: str = ""  # training contexts, one a line, that export breeds new ones from
    refiner: Stored | None = None  # as engine/speech/refiner.h reads it

    @classmethod
    def of(cls, voice: engine.Voice) -> Self:
        stored = unpack(voice.archive())
        spreads = stored.get("global_variance", {})
        parts = cls(
            known_options(FeatureSpec, stored, "features"),
            QuestionSet.from_stored(stored["questions"]),
            {s: StreamModel(s, stored["streams"][s], voice.model(i)) for i, s in enumerate(STREAMS)},
            {s: GlobalVariance(spreads[s]["mean"], spreads[s]["variance"]) for s in STREAMS if s in spreads},
            known_options(SynthesisOptions, stored, "synthesis"),
            front_end_of(stored["front_end"]) if "front_end" in stored else None,
            record_of(stored),
            _seeds_of(stored["contexts"]) if "contexts" in stored else "",
            stored.get("refiner"),
        )
        vars(parts)["_engine"] = voice
        return parts

    @property
    def imported(self) -> bool:
        """Whether it comes from an .htsvoice."""
        return self.models["spectrum"].name == "htsvoice"

    def file_bytes(self) -> bytes:
        return pack(
            {
                "written_by": __version__,
                "needs": ["layers"] if has_layers(self.refiner) else None,
                "features": asdict(self.spec),
                "synthesis": asdict(self.synthesis),
                "refiner": self.refiner,
                "questions": self.questions.stored(),
                "streams": {stream: model.stored for stream, model in self.models.items()},
                "global_variance": {stream: vars(spread) for stream, spread in self.global_variance.items()},
                "front_end": self.front_end and stored_front_end(self.front_end.to_json()),
                **stored_record(self.record),
                **stored_seeds(self.seeds),
            }
        )

    def state_durations(self, contexts: Contexts, label: Label | None = None) -> Ints:
        """Frames, (phones, states). Given a label, its phones keep their times; a state may then get none."""
        if label is not None and label.times is None:
            raise InputError(
                "the labels have no times to keep; add them, or let the voice choose the timing."
            )
        return self._engine.state_durations(contexts, None if label is None else label.times)

    def generate(
        self, contexts: Contexts, durations: Ints, gv: bool = True, natural: Features | None = None
    ) -> Features:
        """`natural` is the recording's own features, for the models that can start from them."""
        return Features(*self._engine.generate(contexts, durations, gv, natural))

    def __reduce__(self) -> tuple[Any, ...]:
        return VoiceParts, tuple(getattr(self, each.name) for each in fields(self))

    @cached_property
    def _engine(self) -> engine.Voice:
        return engine.Voice(self.file_bytes(), "The voice")


def has_layers(refiner: Stored | None) -> bool:
    """Whether it comes from the base. A reader from before the base would take it for a damaged one."""
    return any(isinstance(network, dict) and "layers" in network for network in (refiner or {}).values())


def known_options(kind: Any, stored: Stored, table: str) -> Any:
    """A later version may have added others, which do not change how the voice speaks."""
    known = {
        name: value for name, value in stored.get(table, {}).items() if name in kind.__dataclass_fields__
    }
    return parse_options(kind, known, table)


def stored_front_end(settings: Mapping[str, Any]) -> Stored:
    lexicon, plain = settings["lexicon"], ("format", "language", "phones", "espeak_version", "rules")
    return {key: settings.get(key) for key in plain} | {
        "words": list(lexicon),
        "pronunciations": list(lexicon.values()),
    }


def stored_record(record: Mapping[str, Any]) -> Stored:
    """The notice stands on its own, where the engine can read it."""
    notice = record.get("notice") if isinstance(record.get("notice"), str) else None
    others = {key: value for key, value in record.items() if key != "notice" or notice is None}
    return {"record": json.dumps(others, sort_keys=True), "notice": notice}


def record_of(stored: Stored) -> dict[str, Any]:
    notice = {"notice": stored["notice"]} if "notice" in stored else {}
    return dict(json.loads(stored.get("record", "{}"))) | notice


@lru_cache(maxsize=1)  # adapting and scoring pack one voice again and again
def stored_seeds(seeds: str) -> Stored:
    if not seeds:
        return {}
    deflated = np.frombuffer(zlib.compress(seeds.encode()), np.uint8)
    return {"contexts": deflated, "example_context": seeds[:4096].partition("\n")[0]}


def _seeds_of(deflated: Ints) -> str:
    inflater = zlib.decompressobj()
    seeds = inflater.decompress(deflated.tobytes(), _MOST_SEED_BYTES)
    if not inflater.eof:
        raise ValueError("its contexts are cut short, or far too many")
    return seeds.decode()


def front_end_of(stored: Stored) -> FrontEnd:
    lexicon = dict(zip(stored["words"], stored["pronunciations"], strict=True))
    return FrontEnd.from_json(stored | {"lexicon": lexicon})
