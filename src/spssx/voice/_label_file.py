"""HTS label files, which the engine parses. docs/hts.md gives the usual forms; these are read too:

- Times that are all zero, as no times. A file has times on every line or on none.
- A decimal comma. Decimals that pass 36,000 are units of 100 ns, and not seconds.
- Further columns after the context, where aligners put scores and words; they are ignored.
- Blank lines and remarks after `#`, though a context such as `#^#-a+b` is no remark.
- A lone `#` and then `end colour phone`, as Festival and xlabel write.
"""

import os
from collections.abc import Iterable

import numpy as np

from spssx._core import models as engine
from spssx._text_file import read_lines
from spssx.voice._label import Label

TICKS_PER_SECOND = 10_000_000


def read_label(path: str | os.PathLike[str]) -> Label:
    return parse_label(read_lines(path), str(path))


def parse_label(lines: Iterable[str], where: str, first_line: int = 1) -> Label:
    """`where` and `first_line` place its errors."""
    text = "".join(line.replace("\r", " ").replace("\n", " ") + "\n" for line in lines)
    contexts, times, state_times = engine.parse_label(text, where, first_line)
    phones, states = (each.reshape(len(contexts), -1) if len(each) else None for each in (times, state_times))
    return Label(tuple(contexts), phones, states)


def format_label(label: Label) -> str:
    if label.times is None:
        return "".join(f"{context}\n" for context in label.contexts)
    ticks = np.rint(np.asarray(label.times, float) * TICKS_PER_SECOND).astype(np.int64).tolist()
    return "".join(f"{start} {end} {c}\n" for (start, end), c in zip(ticks, label.contexts, strict=True))
