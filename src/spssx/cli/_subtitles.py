"""SRT and WebVTT subtitles, in the text's own spelling and punctuation."""

import html
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from spssx._errors import InputError
from spssx._output import atomic_file, require_writable
from spssx._punctuation import split_gap

if TYPE_CHECKING:
    from spssx.voice._speech import Span, Speech

LINE = 42  # characters; a cue has up to two lines
LONGEST_SECONDS = 7.0
_LINGER_SECONDS = 0.3
_PAUSE_SECONDS = 0.05  # tells a sentence's full stop from an abbreviation's
_SENTENCE_END = re.compile(r"[.!?…。！？।؟]\W*$")
_TAG = re.compile(r"<!--.*?-->|<(?:[^>\"']|\"[^\"]*\"|'[^']*')*>", re.DOTALL)


@dataclass
class _Cue:
    text: str
    start: float
    end: float


class Subtitles:
    """Sees the text go into a voice through `reading`, and the speech come out through `writing`."""

    def __init__(self, path: Path, plain: bool = False) -> None:
        if path.suffix.lower() not in (".srt", ".vtt"):
            raise InputError(f"{path}: subtitles are SRT or WebVTT; end the name in .srt or .vtt.")
        require_writable(path)
        self._path, self._vtt = path, path.suffix.lower() == ".vtt"
        self._ssml: bool | None = False if plain else None  # None until the text's start has been seen
        self._unused, self._used = "", 0  # the text that no cue has yet, and the characters before it
        self._word: _Cue | None = None  # the latest, which waits for its punctuation
        self._cues: list[_Cue] = []

    def reading(self, lines: Iterable[str]) -> Iterator[str]:
        for line in lines:
            self._unused += line + "\n"
            yield line

    def writing(self, blocks: Iterable["Speech"]) -> Iterator["Speech"]:
        seconds = 0.0
        for block in blocks:
            for word in block.words:
                self._add(word)
            seconds += block.seconds
            yield block
        if self._word:
            self._word.text += self._shown(self._unused)
            self._place(self._word)
        starts = [cue.start for cue in self._cues[1:]] + [seconds]
        with atomic_file(self._path) as file:
            file.write(b"WEBVTT\n\n" * self._vtt)
            for number, (cue, following) in enumerate(zip(self._cues, starts, strict=False), 1):
                times = map(self._time, (cue.start, min(cue.end + _LINGER_SECONDS, following)))
                file.write(f"{number}\n{' --> '.join(times)}\n{self._lines(cue.text)}\n\n".encode())

    def _add(self, span: "Span") -> None:
        first, end = (max(place - self._used, 0) for place in span.characters or (0, 0))
        if self._word and not end:  # one written word, such as a price, may be spoken as several
            self._word.end = span.end
            return
        if self._ssml is None:
            self._ssml = bool(re.match(r"\s*(<[?!][^>]*>\s*)*<speak\b", self._unused))
        gap, written = self._shown(self._unused[:first]), self._shown(self._unused[first:end])
        self._unused, self._used = self._unused[end:], self._used + end
        if self._word:
            closing, gap = split_gap(gap)
            self._word.text += closing
            self._place(self._word)
        self._word = _Cue(gap + written, span.start, span.end)

    def _place(self, word: _Cue) -> None:
        if self._cues and not _ends_before(cue := self._cues[-1], word):
            cue.text, cue.end = cue.text + word.text, word.end
        else:
            self._cues.append(word)

    def _shown(self, source: str) -> str:
        if not self._ssml:
            return source
        parted = _TAG.sub(lambda tag: " " if re.match(r"</?(break|p|s)\b", tag[0]) else "", source)
        return html.unescape(parted)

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
