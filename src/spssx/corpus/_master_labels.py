"""HTK master label files."""

import os
import re

from spssx._errors import InputError
from spssx._text_file import read_lines
from spssx.voice._label import Label
from spssx.voice._label_file import parse_label


def read_master_labels(
    path: str | os.PathLike[str], errors: dict[str, str] | None = None
) -> dict[str, Label]:
    """Each utterance's label by name. A malformed one raises, or is noted in `errors` if that is given."""
    lines = [line.strip() for line in read_lines(path)]
    starts = [i for i, line in enumerate(lines) if len(line) > 2 and line[0] == line[-1] == '"']
    if not starts or any(line and not line.startswith("#") for line in lines[: starts[0]]):
        raise InputError(
            f'{path} is not a master label file: a name such as "*/one.lab" must open each label.'
        )
    labels: dict[str, Label] = {}
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        name = os.path.splitext(re.split(r"[/\\]", lines[start][1:-1])[-1])[0].lstrip("*")
        try:
            if name in labels:
                raise InputError(f"{path}, line {start + 1}: '{name}' has a second label; remove one.")
            labels[name] = parse_label(lines[start + 1 : end], str(path), start + 2)
        except InputError as error:
            if errors is None:
                raise
            labels.pop(name, None)
            errors[name] = str(error)
    return labels
