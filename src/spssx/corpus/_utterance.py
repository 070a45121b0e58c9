"""What a corpus holds, whatever its layout."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from spssx._errors import InputError, log
from spssx.voice._label import Label

NAMES_SHOWN = 20
_SKIP = {"skip": True}  # marks the warnings that repeat `Corpus.skipped`


@dataclass(frozen=True)
class Utterance:
    name: str
    audio: Path
    label: Label | None = None
    text: str | None = None
    raw_rate: int | None = None  # for a recording with no header
    written: str | None = None  # the text with its lines and paragraphs
    running: bool = False  # the text is subtitles or a whole book, and so must be found in the recording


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

    def without(self, reasons: Mapping[str, str]) -> "Corpus":
        """Leaves out the named utterances, with a warning for each. Raises if none is left."""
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
