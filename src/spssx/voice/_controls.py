"""What a listener may change, and how each change acts on the features."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from spssx._arrays import Floats
from spssx._options import option, parse_options
from spssx.voice._features import Features


@dataclass(frozen=True)
class Controls:
    gv: bool = True
    speed: float = option(1.0, 0.5, 4)
    pitch_shift: float = option(0.0, -24, 24)  # semitones
    pitch_range: float = option(1.0, 0, 4)  # scales log F0 about the utterance's mean
    volume: float = option(0.0, -60, 20)  # dB
    rate: int | None = option(None, 4000, 192_000)  # Hz; None is the voice's own


def parse_controls(controls: Mapping[str, Any]) -> Controls:
    plain = {
        name: value.item() if isinstance(value, np.generic) else value for name, value in controls.items()
    }
    return parse_options(Controls, plain, "speaking:")


def change_pitch(features: Features, controls: Controls) -> Features:
    log_f0 = features.log_f0
    if (controls.pitch_shift, controls.pitch_range) == (0, 1) or np.isnan(log_f0).all():
        return features
    centre = np.nanmean(log_f0)
    shift = controls.pitch_shift * np.log(2) / 12
    return replace(features, log_f0=centre + controls.pitch_range * (log_f0 - centre) + shift)


def change_speed(features: Features, speed: float) -> Features:
    """Resamples the finished trajectories in time.

    Shortening the states instead would stop at one frame each, and their deltas would keep the trajectory
    from reaching its targets.
    """
    if speed == 1:
        return features
    frames = len(features.log_f0)
    count = max(round(frames / speed), 1)
    position = np.clip((np.arange(count) + 0.5) * frames / count - 0.5, 0, frames - 1)
    before, nearest, after = (rounded(position).astype(np.intp) for rounded in (np.floor, np.rint, np.ceil))

    def resampled(rows: Floats) -> Floats:
        return rows[before] + (position - before)[:, None] * (rows[after] - rows[before])

    log_f0 = resampled(features.log_f0[:, None])[:, 0]
    log_f0 = np.where(np.isnan(log_f0), features.log_f0[nearest], log_f0)
    return Features(resampled(features.spectrum), log_f0, resampled(features.aperiodicity))
