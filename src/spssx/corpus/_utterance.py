"""What a corpus holds, whatever its layout."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from spssx._errors import InputError, log
from spssx.voice._label import Label

NAMES_SHOWN = 20
_SKIP = {"skip": True}  # marks the warnings that repeat `Corpus.skipped`


def clock(seconds: float) -> str:
    minutes, tenths = divmod(round(10 * seconds), 600)
    return f"{minutes // 60}:{minutes % 60:02}:{tenths / 10:04.1f}"


@dataclass(frozen=True)
class Origin:
    """The long recording that an utterance was cut from, and its seconds there."""

    name: str
    audio: Path
    start: float
    end: float

    def __str__(self) -> str:
        return f"{self.audio}, {clock(self.start)} to {clock(self.end)}"


@dataclass(frozen=True)
class Omission:
    """Speech in a long recording that its text lacks; or `text` that was not read, and when it was due."""

    recording: str
    start: float
    end: float
    text: str | None

    def brief(self) -> str:
        place = f"{self.recording}, {clock(self.start)}"
        if self.text is None:
            return f"{place} to {clock(self.end)}: speech is left out, being retaken or not in the text."
        text = self.text if len(self.text) <= 200 else f"{self.text[:120]} [...] {self.text[-60:]}"
        return f"{place}: text that was not read is left out: {text}"


@dataclass(frozen=True)
class Utterance:
    name: str
    audio: Path
    label: Label | None = None
    text: str | None = None
    raw_rate: int | None = None  # for a recording with no header
    written: str | None = None  # the text with its lines and paragraphs
    running: bool = False  # the text is subtitles or a whole book, and so must be found in the recording
    origin: Origin | None = None


@dataclass(frozen=True)
class Skipped:
    name: str
    reason: str


@dataclass(frozen=True)
class Corpus:
    path: Path
    utterances: tuple[Utterance, ...]
    skipped: tuple[Skipped, ...] = ()
    questions: Path | None = None
    notice: str = ""  # its licence, which a voice carries on
    limit: int | None = None  # holds for the sentences that long recordings are cut into, too
    omissions: tuple[Omission, ...] = ()

    def without(self, reasons: Mapping[str, str]) -> "Corpus":
        """Leaves out the named utterances, with a warning for each. Raises if none is left."""
        # A piece's own file is gone by the time that anyone would listen to it.
        pieces = (each for each in self.utterances if each.origin and each.name in reasons)
        reasons = {
            **reasons,
            **{p.name: reasons[p.name].replace(str(p.audio), str(p.origin)) for p in pieces},
        }
        _announce(reasons)
        skipped = (*self.skipped, *(Skipped(name, why) for name, why in reasons.items()))
        kept = tuple(utterance for utterance in self.utterances if utterance.name not in reasons)
        if not kept:
            raise NothingUsable(self.path, skipped)
        return replace(self, utterances=kept, skipped=skipped)


class NothingUsable(InputError):
    """Keeps every reason, for `check` to list."""

    def __init__(self, path: Path, skipped: tuple[Skipped, ...]) -> None:
        first = f"; the first of {len(skipped)}, {skipped[0].name}: {skipped[0].reason}" if skipped else "."
        super().__init__(f"{path}: no utterance can be used{first}")
        self.path, self.skipped = path, skipped

    def __reduce__(self) -> tuple[type, tuple[Path, tuple[Skipped, ...]]]:
        return type(self), (self.path, self.skipped)


def _announce(reasons: Mapping[str, str]) -> None:
    """Many with one reason share a line: a table may list thousands that were never recorded."""
    names_by_reason = defaultdict(list)
    for name, reason in reasons.items():
        names_by_reason[reason].append(name)
    for reason, names in names_by_reason.items():
        if len(names) > NAMES_SHOWN:
            shown, more = ", ".join(names[:NAMES_SHOWN]), len(names) - NAMES_SHOWN
            log.warning("%s and %d more are left out, each because %s", shown, more, reason, extra=_SKIP)
        else:
            for name in names:
                log.warning("%s is left out: %s", name, reason, extra=_SKIP)
