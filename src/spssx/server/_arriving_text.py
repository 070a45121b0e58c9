"""Text that arrives in pieces cut anywhere, as the lines that a voice reads."""

import queue
import re
from collections.abc import Iterator

from spssx.server._speaker import checked_text

_LULL_SECONDS = 0.4
_LOOK_BACK = 40  # characters
_STOP = r"[.!?…।؟][\"'”’»)\]]*"
# Only here can a line end without changing how the text is read.
_BREAK = re.compile(r"(?<=\n)|(?<=[。！？])|(?:(?<=[.!?…।؟])|(?<=[.!?…][\"'”’»)]))[ \t]+(?=\S)")
_FINISHED = re.compile(rf"(\D{_STOP}|{_STOP}\s|[。！？])\s*\Z")


class ArrivingText:
    """One thread calls `add` and `end`, and another iterates."""

    def __init__(self) -> None:
        self._pieces: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._characters = 0

    def add(self, piece: object) -> None:
        if text := checked_text(piece, self._characters):
            self._characters += len(text)
            self._pieces.put(text)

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
            lines = _BREAK.split(latest := held[-_LOOK_BACK:] + piece)
            lines[0] = held[:-_LOOK_BACK] + lines[0]
            held, unspoken = lines.pop(), bool(_FINISHED.search(latest[-_LOOK_BACK:]))
            yield from lines
