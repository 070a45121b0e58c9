"""Reading an .htsvoice. No size in it is believed until the bytes are seen to be there."""

import numpy as np

from spssx._arrays import Floats
from spssx.voice._hts._contents import Clusters, HtsStream, HtsVoice
from spssx.voice._hts._tree_text import Numbering, parse_patterns, parse_trees
from spssx.voice._questions import QuestionSet

MOST_STATES, MOST_STREAMS, MOST_WINDOWS, MOST_TAPS = 64, 8, 8, 15


def parse_htsvoice(data: bytes) -> HtsVoice:
    """Raises ValueError with the reason if the file is cut short or inconsistent."""
    file = _Reader(data)
    if file.text("HTS_VOICE_VERSION") not in ("1.0", "1"):
        raise ValueError(f"its version is {file.text('HTS_VOICE_VERSION')[:20]!r}, and only 1.0 is known")
    states = file.number("NUM_STATES", 1, MOST_STATES)
    names = [name.strip() for name in file.text("STREAM_TYPE").split(",")]
    if not len(names) == len(set(names)) == file.number("NUM_STREAMS", 2, MOST_STREAMS):
        raise ValueError("STREAM_TYPE does not name NUM_STREAMS different streams")
    duration = file.clusters("DURATION_PDF", "DURATION_TREE", 1, states)
    streams = tuple(_stream(file, name, states) for name in names)
    return HtsVoice(
        file.number("SAMPLING_FREQUENCY", 1, 10**6),
        file.number("FRAME_PERIOD", 1, 10**6),
        QuestionSet([name for name, _ in file.numbering], [patterns for _, patterns in file.numbering]),
        duration,
        streams,
        parse_patterns(file.text("GV_OFF_CONTEXT", "")),
        file.text("FULLCONTEXT_FORMAT", HtsVoice.label_format),
        file.text("FULLCONTEXT_VERSION", HtsVoice.label_version),
        file.text("COMMENT", ""),
        file.rest(),
    )


class _Reader:
    def __init__(self, data: bytes) -> None:
        header, found, self._data = data.partition(b"\n[DATA]\n")
        if not found:
            converted = b"[DATA]\r\n" in data
            raise ValueError(
                "its line ends were converted as if it were text" if converted else "it has no [DATA]"
            )
        lines = (line.partition(":") for line in header.decode(errors="replace").split("\n"))
        self._header = {key.strip(): value.strip() for key, _, value in lines}
        self._end = self._taken = 0
        self.numbering: Numbering = {}

    def text(self, key: str, default: str | None = None) -> str:
        value = self._header.get(key) or default
        if value is None:
            raise ValueError(f"{key} is missing")
        return value

    def number(self, key: str, low: int, high: int, default: str | None = None) -> int:
        whole, _, fraction = self.text(key, default).partition(".")  # some files write 16000.0
        if not (
            whole.isdecimal() and len(whole) < 10 and not fraction.strip("0") and low <= int(whole) <= high
        ):
            raise ValueError(f"{key} is {self.text(key)[:20]!r}, not a whole number from {low} to {high}")
        return int(whole)

    def sections(self, key: str, count: int) -> list[bytes]:
        ranges = [[end.strip() for end in part.split("-")] for part in self.text(key).split(",")]
        if len(ranges) != count or any(
            len(ends) != 2 or not all(map(str.isdecimal, ends)) for ends in ranges
        ):
            raise ValueError(f"{key} does not give {count} range{'s' * (count > 1)} of bytes")
        sections = []
        for first, last in ((int(first[:20]), int(last[:20])) for first, last in ranges):
            if last >= len(self._data):
                raise ValueError(
                    f"it is cut short: {key} ends at byte {last}, and there are {len(self._data)}"
                )
            self._end, self._taken = max(self._end, last + 1), self._taken + last + 1 - first
            if first > last or self._taken > 2 * len(self._data):
                raise ValueError(f"{key} is empty, or overlaps other parts")
            sections.append(self._data[first : last + 1])
        return sections

    def clusters(
        self, pdf_key: str, tree_key: str, count: int, size: int, weighted: bool = False
    ) -> Clusters:
        rows = _distributions(self.sections(pdf_key, 1)[0], pdf_key, count, size, weighted)
        if count == 1 and not self.text(tree_key, ""):  # hts_engine then takes the first distribution
            text = '{*}[2]\n"1"'
        else:
            text = self.sections(tree_key, 1)[0].decode(errors="replace")
        try:
            trees = parse_trees(text, count, self.numbering)
        except ValueError as error:
            raise ValueError(f"{tree_key}: {error}") from None
        if any(
            max(len(leaves) - 1, *leaves) >= len(own) for (_, leaves), own in zip(trees, rows, strict=True)
        ):
            raise ValueError(f"{tree_key} has leaves that {pdf_key} lacks")
        in_order = (own[leaves] for (_, leaves), own in zip(trees, rows, strict=True))
        return Clusters(tuple(tree for tree, _ in trees), tuple(in_order))

    def rest(self) -> str:
        """What follows the last section read, if that is text."""
        text = self._data[self._end :].decode(errors="replace")
        return "" if "\0" in text or "\ufffd" in text or "{*}[" in text else text.strip()


def _stream(file: _Reader, name: str, states: int) -> HtsStream:
    size = file.number(f"VECTOR_LENGTH[{name}]", 1, 1023)
    multi_space = bool(file.number(f"IS_MSD[{name}]", 0, 1, "0"))
    texts = file.sections(f"STREAM_WIN[{name}]", file.number(f"NUM_WINDOWS[{name}]", 1, MOST_WINDOWS))
    windows = tuple(_window(text, f"STREAM_WIN[{name}]") for text in texts)
    if np.flatnonzero(windows[0]).tolist() != [len(windows[0]) // 2]:
        raise ValueError(f"STREAM_WIN[{name}] does not start with a static window")
    clusters = file.clusters(
        f"STREAM_PDF[{name}]", f"STREAM_TREE[{name}]", states, size * len(windows), multi_space
    )
    global_variance = None
    if file.number(f"USE_GV[{name}]", 0, 1, "0"):
        global_variance = file.clusters(f"GV_PDF[{name}]", f"GV_TREE[{name}]", 1, size)
        if (global_variance.rows[0] < 0).any():
            raise ValueError(f"GV_PDF[{name}] holds a negative variance")
    return HtsStream(
        name, size, windows, clusters, multi_space, file.text(f"OPTION[{name}]", ""), global_variance
    )


def _window(text: bytes, key: str) -> Floats:
    try:
        count, *taps = map(float, text.split())
    except ValueError:
        raise ValueError(f"{key} is not a list of numbers") from None
    if count != len(taps) or not 0 < count <= MOST_TAPS or not all(abs(tap) < 1e3 for tap in taps):
        raise ValueError(f"{key} is not a count followed by that many taps, {MOST_TAPS} at most")
    return np.array(taps)


def _distributions(data: bytes, key: str, trees: int, size: int, weighted: bool) -> list[Floats]:
    width = 2 * size + weighted
    counts = [int.from_bytes(data[4 * tree : 4 * tree + 4], "little") for tree in range(trees)]
    if not all(counts) or len(data) != 4 * (trees + width * sum(counts)):
        raise ValueError(
            f"{key} has {len(data)} bytes, which does not fit {sum(counts)} rows of {width} numbers"
        )
    rows = np.frombuffer(data, "<f4", offset=4 * trees).reshape(-1, width)
    if not np.isfinite(rows).all() or (rows[:, size : 2 * size] < 0).any():
        raise ValueError(f"{key} holds a negative variance, or a number that is not finite")
    return np.split(rows, np.cumsum(counts)[:-1])
