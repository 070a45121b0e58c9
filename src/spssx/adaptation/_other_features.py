"""Bringing a voice to other features, so that it can meet another voice or a corpus."""

from dataclasses import replace

from spssx.adaptation._conversion import converted
from spssx.voice._model import GlobalVariance
from spssx.voice._parts import VoiceParts
from spssx.voice._spec import FeatureSpec


def in_features(parts: VoiceParts, spec: FeatureSpec) -> VoiceParts:
    """`spec` has the voice's rate or a lower one. A refiner serves only the spectrum that it learnt."""
    models, spreads = dict(parts.models), dict(parts.global_variance)
    for stream, model in parts.models.items():
        if (changed := converted(model, parts.spec, spec)) is None:
            continue
        models[stream], squares = changed, changed.stored["variance_matrix"][0]
        if stream in spreads:
            old = spreads[stream]
            spreads[stream] = GlobalVariance(old.mean @ squares, old.variance @ squares**2)
    refiner = parts.refiner if models["spectrum"] is parts.models["spectrum"] else None
    return replace(parts, spec=spec, models=models, global_variance=spreads, refiner=refiner)
