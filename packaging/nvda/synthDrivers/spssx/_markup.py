"""From NVDA's speech sequences and settings, which run from 0 to 100, to SSML and the engine's controls."""

from __future__ import annotations

from typing import Iterable, NamedTuple

from speech.commands import (
    BreakCommand,
    CharacterModeCommand,
    IndexCommand,
    LangChangeCommand,
    PhonemeCommand,
    PitchCommand,
    RateCommand,
    VolumeCommand,
)

COMMANDS = frozenset(
    (
        BreakCommand,
        CharacterModeCommand,
        IndexCommand,
        LangChangeCommand,
        PhonemeCommand,
        PitchCommand,
        RateCommand,
        VolumeCommand,
    )
)

_FASTEST, _FASTEST_WITHOUT_BOOST = 8, 3
_SEMITONES_A_STEP = 12 / 50
_LONGEST_BREAK = 60_000  # milliseconds
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})


class Levels(NamedTuple):
    rate: int
    boost: bool
    pitch: int
    volume: int

    def speed(self, offset: int = 0) -> float:
        above_normal = (min(max(self.rate + offset, 0), 100) - 50) / 50
        speed = (_FASTEST_WITHOUT_BOOST if above_normal > 0 else 2) ** above_normal
        return min(speed * _FASTEST / _FASTEST_WITHOUT_BOOST, _FASTEST) if self.boost else speed

    def pitch_shift(self) -> float:
        return (self.pitch - 50) * _SEMITONES_A_STEP

    def gain(self, offset: int = 0) -> float:
        return min(max(self.volume + offset, 0), 100) / 100


def _elements(state: dict[type, object], levels: Levels) -> list[tuple[str, str]]:
    """The name and the attributes of each element that the commands so far put around text."""
    elements = []
    if state.get(LangChangeCommand):
        language = state[LangChangeCommand].replace("_", "-").translate(_ENTITIES)
        elements.append(("lang", f'xml:lang="{language}"'))
    if state.get(PitchCommand):
        elements.append(("prosody", f'pitch="{state[PitchCommand] * _SEMITONES_A_STEP:+.2f}st"'))
    if state.get(RateCommand):
        elements.append(("prosody", f'rate="{levels.speed(state[RateCommand]) / levels.speed():.1%}"'))
    if state.get(VolumeCommand) and levels.volume:
        elements.append(("prosody", f'volume="{levels.gain(state[VolumeCommand]) / levels.gain():.1%}"'))
    if state.get(CharacterModeCommand):
        elements.append(("say-as", 'interpret-as="characters"'))
    return elements


def markup_of(sequence: Iterable[object], levels: Levels) -> str:
    """Commands may overlap and elements may not, so each stretch of text gets all of its own."""
    parts = []
    state: dict[type, object] = {}

    def add(content: str) -> None:
        elements = _elements(state, levels)
        parts.extend(f"<{name} {attributes}>" for name, attributes in elements)
        parts.append(content)
        parts.extend(f"</{name}>" for name, _ in reversed(elements))

    for item in sequence:
        if isinstance(item, str):
            add(item.translate(_ENTITIES))
        elif isinstance(item, PhonemeCommand):
            ipa, text = item.ipa.translate(_ENTITIES), (item.text or "").translate(_ENTITIES)
            add(f'<phoneme ph="{ipa}">{text}</phoneme>')
        elif isinstance(item, IndexCommand):
            parts.append(f'<mark name="{item.index}"/>')
        elif isinstance(item, BreakCommand):
            parts.append(f'<break time="{min(max(int(item.time), 0), _LONGEST_BREAK)}ms"/>')
        elif isinstance(item, CharacterModeCommand):
            state[CharacterModeCommand] = item.state
        elif isinstance(item, LangChangeCommand):
            state[LangChangeCommand] = item.lang
        elif isinstance(item, (PitchCommand, RateCommand, VolumeCommand)):
            state[type(item)] = item.offset
    return "".join(parts)
