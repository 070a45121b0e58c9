"""Praat TextGrids, in the long text format."""

from collections.abc import Iterable

from spssx.voice._label import Label
from spssx.voice._text._phone_names import ipa_of

_Interval = tuple[float, float, str]


def format_textgrid(label: Label) -> str:
    """A tier of phones. A label made from text has them in IPA, below a tier of words."""
    if label.times is None:
        raise ValueError("a TextGrid needs a label with times")
    starts, ends = label.times.astype(float).round(7).T.tolist()
    phones = map(ipa_of, label.phones) if label.words else label.phones
    tiers = {"phones": list(zip(starts, ends, phones, strict=True))}
    if label.words:
        tiers = {
            "words": [(starts[w.first_phone], ends[w.end_phone - 1], w.text) for w in label.words]
        } | tiers
    span = ["xmin = 0", f"xmax = {ends[-1]:.7f}"]
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *span]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, intervals) in enumerate(tiers.items(), 1):
        filled = _without_gaps(intervals, ends[-1])
        head = ['class = "IntervalTier"', f'name = "{name}"', *span, f"intervals: size = {len(filled)}"]
        lines += [f"    item [{number}]:", *(" " * 8 + line for line in head)]
        for index, (start, end, text) in enumerate(filled, 1):
            quoted = " ".join(text.split()).replace('"', '""')
            body = [f"xmin = {start:.7f}", f"xmax = {end:.7f}", f'text = "{quoted}"']
            lines += [f"        intervals [{index}]:", *(" " * 12 + line for line in body)]
    return "\n".join(lines) + "\n"


def _without_gaps(intervals: Iterable[_Interval], total: float) -> list[_Interval]:
    """Praat wants a tier covered exactly, by intervals that each take some time."""
    filled, reached = [], 0.0
    for start, end, text in [*intervals, (total, total, "")]:
        if start > reached:
            filled.append((reached, start, ""))
            reached = start
        if end > reached:
            filled.append((reached, end, text))
            reached = end
    return filled
