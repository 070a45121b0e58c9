"""The base: two networks that were pretrained on many speakers, and the file that ships them."""

import json
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np

from spssx._core.models import Archive
from spssx._errors import InputError
from spssx.fitting._networks._storing import read_layers, stored_layers
from spssx.fitting._pretrained._acoustic import AcousticNetwork
from spssx.fitting._pretrained._refining import DeepRefiner
from spssx.fitting._refiner._pairs import Units
from spssx.voice._archive import Stored, pack, unpack
from spssx.voice._spec import FeatureSpec

PATH = Path(__file__).with_name("base.weights")


@dataclass(frozen=True, eq=False)
class Base:
    spec: FeatureSpec
    acoustic: AcousticNetwork
    refiner: DeepRefiner
    units: Units  # of a usual speaker, for the refiner
    notice: str  # the credit that its corpora ask for
    record: dict[str, Any]  # JSON: what it was trained on, and how

    @classmethod
    def load(cls) -> Self:
        """With weights of its own, which fine-tuning may change."""
        stored = _stored(PATH)
        refiner = stored["refiner"]
        return cls(
            FeatureSpec(**stored["features"]),
            AcousticNetwork.from_stored(stored["acoustic"]),
            DeepRefiner(read_layers(refiner["layers"]), np.array(refiner["speakers"])),
            Units(**refiner["units"]),
            stored["notice"],
            json.loads(stored["record"]),
        )

    def file_bytes(self) -> bytes:
        """A new speaker starts from the mean of the speakers' vectors, so no other is kept."""
        acoustic = self.acoustic.stored() | {"speakers": self.acoustic.speakers.mean(axis=0, keepdims=True)}
        refiner = {
            "layers": stored_layers(self.refiner.layers),
            "speakers": self.refiner.speakers.mean(axis=0, keepdims=True),
            "units": vars(self.units),
        }
        return pack(
            {
                "features": asdict(self.spec),
                "acoustic": acoustic,
                "refiner": refiner,
                "notice": self.notice,
                "record": json.dumps(self.record, sort_keys=True),
            }
        )


@cache
def _stored(path: Path) -> Stored:
    try:
        return unpack(Archive(path.read_bytes()))
    except (OSError, ValueError, InputError) as error:
        raise InputError(
            f"{path}: the base model cannot be read ({error}); install spssx again, or choose --model forest."
        ) from None
