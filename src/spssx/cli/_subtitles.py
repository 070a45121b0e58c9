"""SRT and WebVTT subtitles, in the text's own spelling and punctuation."""

import html
import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from spssx._errors import InputError
from spssx._output import atomic_file, require_writable
from spssx._punctuation import split_gap
from spssx.cli._markup import HIDDEN, without_markup

if TYPE_CHECKING:
    from spssx.voice._speech import Span

LINE = 42  # characters; a cue has up to two lines
LONGEST_SECONDS = 7.0
_LINGER_SECONDS = 0.3
_PAUSE_SECONDS = 0.05  # tells a sentence's full stop from an abbreviation's
_SENTENCE_END = re.compile(r"[.!?…。！？।؟]\W*$")


@dataclass
class _Cue:
    text: str
    start: float
    end: float


class Subtitles:
    """Collects the cues of one text after another, and writes them at the end."""

    def __init__(self, path: Path) -> None:
        if path.suffix.lower() not in (".srt", ".vtt"):
            raise InputError(f"{path}: subtitles are SRT or WebVTT; end the name in .srt or .vtt.")
        require_writable(path)
        self._path = path
        self._vtt = path.suffix.lower() == ".vtt"
        self._cues: list[_Cue] = []

    def add(self, text: str, words: Iterable["Span"], start: float, ssml: bool) -> None:
        """The words that were spoken for `text`, whose sound begins at the second `start`."""
        shown = without_markup(text, ssml)
        used = 0
        latest: _Cue | None = None  # a word waits for its punctuation
        for span in words:
            first, end = (max(place, used) for place in span.characters or (0, 0))
            if latest and end == used:  # one written word, such as a price, may be spoken as several
                latest.end = start + span.end
                continue
            gap = shown[used:first].replace(HIDDEN, "")
            written = re.sub(r"(?<=-)\s*\n\s*", "", shown[first:end].replace(HIDDEN, ""))
            if not written and not ssml:  # it looked like markup, but was spoken
                written = text[first:end]
            used = end
            if latest:
                closing, gap = split_gap(gap)
                latest.text += closing
                self._place(latest)
            latest = _Cue(gap + written, start + span.start, start + span.end)
        if latest:
            latest.text += shown[used:].replace(HIDDEN, "")
            self._place(latest)

    def write(self, seconds: float) -> None:
        """`seconds` is the length of all the sound."""
        starts = [cue.start for cue in self._cues[1:]] + [seconds]
        with atomic_file(self._path) as file:
            file.write(b"WEBVTT\n\n" * self._vtt)
            for number, (cue, following) in enumerate(zip(self._cues, starts, strict=False), 1):
                times = map(self._time, (cue.start, min(cue.end + _LINGER_SECONDS, following)))
                file.write(f"{number}\n{' --> '.join(times)}\n{self._lines(cue.text)}\n\n".encode())

    def _place(self, word: _Cue) -> None:
        if self._cues and not _ends_before(cue := self._cues[-1], word):
            cue.text, cue.end = cue.text + word.text, word.end
        else:
            self._cues.append(word)

    def _lines(self, text: str) -> str:
        text = "".join(sign for sign in " ".join(text.split()) if sign >= " ")
        lines = _wrapped(text, LINE)
        if len(lines) == 2:
            lines = next(
                even for width in range(len(text) // 2, LINE + 1) if len(even := _wrapped(text, width)) == 2
            )
        if self._vtt:
            return html.escape("\n".join(lines), quote=False)
        # SRT has no escapes, so an invisible word joiner breaks up what a player would take for markup.
        return re.sub(r"<(?=/?[A-Za-z])|\{(?=\\|\w:)|--(?=>)", "\\g<0>\u2060", "\n".join(lines))

    def _time(self, seconds: float) -> str:
        whole, thousandths = divmod(int(seconds * 1000), 1000)
        return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{',.'[self._vtt]}{thousandths:03}"


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(" ".join(text.split()), width, break_on_hyphens=False)


def _ends_before(cue: _Cue, word: _Cue) -> bool:
    if word.start - cue.end > _PAUSE_SECONDS and (
        _SENTENCE_END.search(cue.text) or re.search(r"\n\s*\Z", cue.text) or len(cue.text) > LINE * 0.7
    ):
        return True
    return word.end - cue.start > LONGEST_SECONDS or len(_wrapped(cue.text + word.text, LINE)) > 2
