"""What a listener may change. The engine gives the ranges, and acts on them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spssx._core import speech as engine
from spssx._options import option, parse_options


@dataclass(frozen=True)
class Controls:
    gv: bool = True
    speed: float = option(1.0, *engine.CONTROLS["speed"])
    pitch_shift: float = option(0.0, *engine.CONTROLS["pitch_shift"])  # semitones
    pitch_range: float = option(1.0, *engine.CONTROLS["pitch_range"])  # scales log F0 about its mean
    volume: float = option(0.0, *engine.CONTROLS["volume"])  # dB
    rate: int | None = option(None, *engine.CONTROLS["rate"])  # Hz; None is the voice's own
    plain: bool = False  # reads SSML as text
    # `gv=False` turns off these three at once.
    sharpening: bool = True
    echo: bool = True
    question_rise: bool = True

    def apply(self, speech: engine.Speech) -> None:
        for number, name in enumerate(engine.CONTROLS):
            if (value := getattr(self, name, None)) is not None:
                speech.set(number, value)


def parse_controls(controls: Mapping[str, Any]) -> Controls:
    return parse_options(Controls, controls, "speaking:")
