"""Text that arrives in pieces cut anywhere, as the lines that a voice reads."""

import queue
import re
from collections.abc import Iterator

from spssx.server._speaker import checked_text

_LULL_SECONDS = 0.4
_STOP = r"[.!?…।؟][\"'”’»)\]]*"
# Only here can a line end without changing how the text is read.
_BREAK = re.compile(r"\n|(?<=[。！？])|(?:(?<=[.!?…।؟])|(?<=[.!?…][\"'”’»)]))[ \t]+(?=\S)")
_FINISHED = re.compile(rf"(\D{_STOP}|{_STOP}\s|[。！？])\s*\Z")


class ArrivingText:
    """One thread calls `add` and `end`, and another iterates."""

    def __init__(self) -> None:
        self._pieces: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._characters = 0

    def add(self, piece: object) -> None:
        self._pieces.put(text := checked_text(piece, self._characters))
        self._characters += len(text)

    def end(self) -> None:
        self._pieces.put(None)

    def __iter__(self) -> Iterator[str]:
        held, unspoken = "", False
        while True:
            try:
                piece = self._pieces.get(timeout=_LULL_SECONDS if unspoken else None)
            except queue.Empty:
                # A voice waits for the next word to be sure that a sentence is over; a lull is as good.
                yield from (held, "")
                held, unspoken = "", False
                continue
            if piece is None:
                yield held
                return
            *lines, rest = _BREAK.split(text := held + piece)
            held, unspoken = rest, bool(_FINISHED.search(text[-40:]))
            yield from lines
