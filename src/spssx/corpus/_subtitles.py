"""The words of SubRip and WebVTT subtitles. Their times are too rough to be of use."""

import html
import re
from pathlib import Path

from spssx._errors import InputError
from spssx._text_file import read_text

SUBTITLE_SUFFIXES = (".srt", ".vtt")

_TIMES = re.compile(r"\s*(\d+\s+)?\d+:[\d:.,]+\s*(-+ ?>|[–—]>|→)\s*\d+:[\d:.,]+")
_MARKUP = re.compile(r"<rt>.*?</rt>|</?[a-zA-Z\d][^<>]*>|\{\\[^{}]*\}")
# What captions add for those who cannot hear: sounds, music and who is speaking.
_UNSAID = re.compile(r"\[[^\[\]]*\]|^\([^()]*\)$|\([A-Z ]{4,}\)|[♪♫]|^(>>+|[-–—](?!\d))\s*", re.MULTILINE)
_SPEAKER = re.compile(r"^[A-Z][A-Z .]+\d?: (?=.*[a-z])", re.MULTILINE)


def read_written(path: Path, language: str | None) -> str:
    """What a text file or subtitles say, with their lines."""
    text = read_text(path, language)
    lines = text.split("\n")
    if any(map(_TIMES.match, lines if path.suffix.lower() in SUBTITLE_SUFFIXES else lines[:20])):
        return "\n".join(_without_repeats([_spoken(cue) for cue in _cues(lines)]))
    if path.suffix.lower() in SUBTITLE_SUFFIXES:
        raise InputError(
            f"{path}: it has no line of times like '00:00:01,000 --> 00:00:03,500'; save it as SRT."
        )
    return text


def _cues(lines: list[str]) -> list[list[str]]:
    starts = [number for number, line in enumerate(lines) if _TIMES.match(line)]
    cues = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        body = "\n".join(line.strip() for line in lines[start + 1 : end]).lstrip("\n")
        # After an empty line come WebVTT's notes, and the next cue's name or number.
        said, *others = re.split(r"\n{2,}", body.rstrip("\n"))
        named = end < len(lines) and lines[end - 1].strip()
        if others:
            kept = [each for each in others[: -1 if named else None] if not re.match(r"NOTE\b|\d+$", each)]
            said = "\n".join([said, *kept])
        elif named:
            said = re.sub(r"(^|\n)\d+$", "", said)
        cues.append(said.split("\n"))
    return cues


def _spoken(cue: list[str]) -> list[str]:
    text = html.unescape(_MARKUP.sub("", re.sub(r"\\N|<br ?/?>", "\n", "\n".join(cue))))
    lines = _SPEAKER.sub("", _UNSAID.sub("", text)).split("\n")
    return [" ".join(line.split()) for line in lines if line.strip()]


def _without_repeats(cues: list[list[str]]) -> list[str]:
    """A cue to a line. Automatic captions roll: each begins with the last line of the one before."""
    cues = [cue for cue in cues if cue]
    repeats = [number > 0 and cue[0] == cues[number - 1][-1] for number, cue in enumerate(cues)]
    if 2 * sum(repeats) >= len(cues) > 2:
        cues = [cue[repeat:] for cue, repeat in zip(cues, repeats, strict=True)]
    return [" ".join(cue) for cue in cues if cue]
