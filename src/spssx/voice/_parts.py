"""What a voice is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from spssx.audio._vocoder import SynthesisOptions
from spssx.generation._global_variance import GlobalVariance
from spssx.voice._model import StreamModel
from spssx.voice._questions import QuestionSet
from spssx.voice._spec import FeatureSpec

if TYPE_CHECKING:
    from spssx.voice._text._front_end import FrontEnd


@dataclass(frozen=True, eq=False)
class VoiceParts:
    spec: FeatureSpec
    questions: QuestionSet
    models: Mapping[str, StreamModel]  # by stream
    global_variance: Mapping[str, GlobalVariance]  # a stream without one is never sharpened
    synthesis: SynthesisOptions
    front_end: "FrontEnd | None" = None  # None if it was trained on labels
    record: Mapping[str, Any] = field(default_factory=dict)  # JSON: how, and on what, it was trained
    seeds: str = ""  # from `seed_contexts`: what export breeds new contexts from
