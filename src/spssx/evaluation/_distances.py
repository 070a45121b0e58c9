"""How far generated features lie from a recording's."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from spssx._arrays import Bools, Floats
from spssx._core import time_warp
from spssx.audio._cepstrum import cepstrum_conversion
from spssx.evaluation._measures import Tally, tally_of
from spssx.voice._features import Features
from spssx.voice._spec import FeatureSpec
from spssx.voice._synthesis import mel_cepstra

# Distortion is customarily quoted on these, so that figures at other rates and orders compare.
_CUSTOMARY = FeatureSpec(rate=16000, spectrum_size=25, alpha=0.42)
_REACH_SECONDS = 0.5
_DECIBELS = 10 / np.log(10) * np.sqrt(2)
_CENTS = 1200 / np.log(2)


def frame_distances(natural: Features, generated: Features, speech: Bools, spec: FeatureSpec) -> Tally:
    """Over the recording's `speech` frames, each paired with a generated one by time warping."""
    recorded, spoken = _cepstra(natural, spec), _cepstra(generated, spec)
    pairs = time_warp.warp_time(recorded, spoken, round(_REACH_SECONDS / spec.frame_seconds))[speech]
    recorded, spoken = recorded[speech], spoken[pairs]
    recorded_f0, spoken_f0 = natural.log_f0[speech], generated.log_f0[pairs]
    cents = _CENTS * (spoken_f0 - recorded_f0)
    tally = {
        "mcd_db": tally_of(_DECIBELS * np.linalg.norm(recorded - spoken, axis=1)),
        "f0_cents": tally_of(cents[np.isfinite(cents)] ** 2),
        "vuv_percent": tally_of(100.0 * (np.isnan(recorded_f0) != np.isnan(spoken_f0))),
    }
    if len(pairs) > 1:
        spreads = np.maximum([spoken.var(axis=0), recorded.var(axis=0)], 1e-12)
        tally["gv_ratio"] = tally_of(np.log(spreads[0] / spreads[1]))
    return tally


def _cepstra(features: Features, spec: FeatureSpec) -> Floats:
    """c1 to c24; loudness, which is c0, does not count."""
    cepstra = mel_cepstra(features.spectrum, spec)
    return (cepstra @ _to_customary(replace(spec, spectrum_size=cepstra.shape[1])))[:, 1:]


@lru_cache(maxsize=4)
def _to_customary(spec: FeatureSpec) -> Floats:
    if spec.rate < _CUSTOMARY.rate:
        return np.eye(spec.spectrum_size, _CUSTOMARY.spectrum_size)
    return cepstrum_conversion(spec, _CUSTOMARY)[:, : _CUSTOMARY.spectrum_size]
