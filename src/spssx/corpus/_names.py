"""Utterance names as people write them, and lists of them."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from spssx._errors import InputError, log
from spssx._text_file import read_lines
from spssx.audio._reading import AUDIO_SUFFIXES

NAME_HEADING = re.compile(
    r"(utt(erance)?|audio|wav|file|recording|clip)?[ _-]?(id|name|file|file[ _]?name|path|)s?", re.IGNORECASE
)
MAX_DEPTH = 4  # folders between a corpus and its files
_SUFFIXES = frozenset((*AUDIO_SUFFIXES, ".lab", ".txt"))
_MICROPHONE = re.compile(r"(.+)[_. -](mic[_-]?\d+)", re.IGNORECASE)


class NameIndex:
    """Finds a name exactly if it can, else whatever its case, Unicode form, folder or extension."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = frozenset(names)
        self._loose: dict[str, list[str]] = defaultdict(list)
        for name in self.names:
            self._loose[_loose(name)].append(name)
        # VCTK's p225_001 is p225_001_mic1 and p225_001_mic2. A voice should hear one microphone.
        takes = [take for name in sorted(self.names) if (take := _MICROPHONE.fullmatch(name))]
        main = max(counts := Counter(take[2] for take in takes), key=counts.__getitem__, default="")
        self.other_microphones = frozenset(take[0] for take in takes if take[2] != main)
        for take in takes:
            if take[2] == main:
                self._loose.setdefault(_loose(take[1]), [take[0]])

    def find(self, written: str) -> str | None:
        """None also where the spelling fits several."""
        if written in self.names:
            return written
        parts = _path_parts(written)
        # Recordings that share a file name are called folder_name.
        for spelling in (written, *("_".join(parts[start:]) for start in range(len(parts)))):
            if spelling in self.names:
                return spelling
            if len(fits := self._loose.get(_loose(spelling), [])) == 1:
                return fits[0]
        return None


def bare_name(written: str) -> str:
    """Without folders and extension."""
    return _path_parts(written)[-1]


def folder_count(written: str) -> int:
    return len(_path_parts(written)) - 1


def _path_parts(written: str) -> list[str]:
    path = written.strip()
    stem, _, suffix = path.rpartition(".")
    if stem and f".{suffix.lower()}" in _SUFFIXES:
        path = stem
    return re.split(r"[/\\]", path)[-1 - MAX_DEPTH :]


def _loose(name: str) -> str:
    name = unicodedata.normalize("NFKC", unicodedata.normalize("NFKD", name).casefold()).strip()
    return name.lstrip("0") or "0" if name.isdecimal() else name  # a spreadsheet turns 007 into 7


def is_remark(line: str) -> bool:
    return line.lstrip().startswith(("#", "```"))


def read_names(path: Path, known: NameIndex | None = None) -> list[str]:
    """One name a line, or a table's first column. Names that `known` holds come back in its spelling."""
    known = known or NameIndex(())
    names: dict[str, int] = {}
    for number, line in enumerate(read_lines(Path(path)), 1):
        name = _name_in(line, known)
        if not name or (not names and name not in known.names and NAME_HEADING.fullmatch(name)):
            continue
        if names.setdefault(name, number) != number:
            log.warning(
                "%s, line %d: %s is listed on line %d too; it is used once.", path, number, name, names[name]
            )
    if not names:
        raise InputError(f"{path}: the list is empty; give one utterance name a line.")
    return list(names)


def _name_in(line: str, known: NameIndex) -> str:
    line = line.strip()
    if found := known.find(line):
        return found
    if is_remark(line) or re.fullmatch(r"sep=.?", line):
        return ""
    first = re.split(r"[\t|]| #", line)[0].strip(" ,;\"'“”")
    before_separator = re.split("[,;]", first)[0].strip(' "')
    return known.find(first) or known.find(before_separator) or bare_name(first)
