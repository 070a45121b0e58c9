"""The state chain of Khorram, Bahmaninezhad and Sameti: potentials over successive states."""

from collections.abc import Mapping
from typing import Any, ClassVar

from spssx._arrays import Ints
from spssx.alignment._data import TrainingData
from spssx.fitting._fitter import Fitter
from spssx.fitting._hsmm import MDL_FACTORS
from spssx.fitting._state_gcrf._chains import StateChains
from spssx.fitting._state_gcrf._options import StateGcrfOptions
from spssx.fitting._state_gcrf._search import realign
from spssx.fitting._state_gcrf._training import fit_states
from spssx.regions._overlapping import OverlappingRegions
from spssx.voice._archive import Stored
from spssx.voice._model import StreamModel

# Durations are noisy and have one dimension, so more trees help them and cost little.
_MANY_TREES = {"trees": 16, "learning_rate": 0.1, "question_share": 0.3, "passes": 15}


class StateGcrfFitter(Fitter):
    name = "state-gcrf"
    Options = StateGcrfOptions
    recipe: ClassVar[Mapping[str, Any]] = {
        "realignments": 1,
        "spectrum": {"model": name, "mdl_factor": MDL_FACTORS["spectrum"]},
        "pitch": {"model": name, "mdl_factor": MDL_FACTORS["pitch"], "prior": 20.0},
        "voicing": {"model": name, "mdl_factor": MDL_FACTORS["pitch"]},
        "aperiodicity": {"model": name},
        "duration": {
            "model": name,
            "mdl_factor": MDL_FACTORS["duration"],
            "prior": 8.0,
            "noise": 0.5,
            **_MANY_TREES,
        },
    }

    def fit(self, data: TrainingData, regions: OverlappingRegions | None = None) -> Stored:
        return StateChains(self.stream, *fit_states(data, self.stream, self.options, regions)).stored()

    def refit(self, data: TrainingData, before: Stored) -> Stored:
        """The regions were chosen on the first alignment, and stay."""
        return self.fit(data, OverlappingRegions.from_stored(before))

    def best_path(self, data: TrainingData, models: Mapping[str, StreamModel]) -> Ints:
        own = [
            StateChains.from_stored(s, model.stored) for s, model in models.items() if model.name == self.name
        ]
        return realign(data, own, self.options)
