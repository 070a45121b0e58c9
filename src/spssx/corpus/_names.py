"""Lists of utterance names."""

from pathlib import Path

from spssx._errors import InputError
from spssx.context._text_file import read_lines


def read_names(path: Path) -> list[str]:
    names = list(dict.fromkeys(name for line in read_lines(Path(path)) if (name := line.strip())))
    if not names:
        raise InputError(f"{path}: the list is empty; give one utterance name a line.")
    return names
