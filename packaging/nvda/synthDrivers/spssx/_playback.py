"""The thread that makes the sound and feeds it to NVDA's player."""

from __future__ import annotations

import queue
import threading
from collections import deque
from functools import partial
from typing import Callable, NamedTuple

import config
import nvwave
from logHandler import log

from ._library import Reader, Settings

_SILENT_SAMPLE = bytes(2)


class _Request(NamedTuple):
    ssml: str
    settings: Settings
    cancelled: threading.Event


def _output_device() -> str:
    """NVDA 2025.1 moved this setting. An upgraded configuration may still hold the old one."""
    try:
        return config.conf["audio"]["outputDevice"]
    except KeyError:
        return config.conf["speech"]["outputDevice"]


class Playback:
    """`reached` and `done` are called once the sound has been played, and never for a cancelled request."""

    def __init__(
        self,
        reader: Reader,
        rate: int,
        reached: Callable[[int], None],
        done: Callable[[], None],
        tell_notices: Callable[[], None],
    ) -> None:
        self._reader, self._reached, self._done, self._tell_notices = reader, reached, done, tell_notices
        self._player = self._open_player(rate)
        self._requests: queue.Queue[_Request | None] = queue.Queue()
        self._cancelled = threading.Event()  # shared by all the requests since the last cancel
        self._unpaused = threading.Event()
        self._unpaused.set()
        self._pausing = threading.Lock()
        self._thread = threading.Thread(target=self._run, name="spssx", daemon=True)
        self._thread.start()

    def speak(self, ssml: str, settings: Settings) -> None:
        self._requests.put(_Request(ssml, settings, self._cancelled))

    def cancel(self) -> None:
        self._cancelled.set()
        self._cancelled = threading.Event()
        with self._pausing:
            self._unpaused.set()
        self._player.stop()

    def pause(self, paused: bool) -> None:
        with self._pausing:
            if paused:
                self._unpaused.clear()
            else:
                self._unpaused.set()
            self._player.pause(paused)

    def close(self) -> None:
        self.cancel()
        self._requests.put(None)
        self._thread.join()
        self._player.close()

    @staticmethod
    def _open_player(rate: int) -> nvwave.WavePlayer:
        return nvwave.WavePlayer(
            channels=1, samplesPerSec=rate, bitsPerSample=16, outputDevice=_output_device()
        )

    def _run(self) -> None:
        for request in iter(self._requests.get, None):
            if request.cancelled.is_set():
                continue
            indexes: deque[int] = deque()
            try:
                self._play(request, indexes)
            except Exception:
                log.exception("spssx could not speak")
            # NVDA waits for every index, and a player that never started has reported none.
            self._report(request, indexes, len(indexes))
            if not request.cancelled.is_set():
                self._done()

    def _report(self, request: _Request, indexes: deque[int], count: int = 1) -> None:
        for _ in range(min(count, len(indexes))):
            index = indexes.popleft()
            if not request.cancelled.is_set():
                self._reached(index)

    def _play(self, request: _Request, indexes: deque[int]) -> None:
        if self._player.samplesPerSec != request.settings.rate:
            old, self._player = self._player, self._open_player(request.settings.rate)
            old.close()
        self._reader.begin(request.ssml, request.settings)
        try:
            for sound, index in iter(self._reader.read, (b"", None)):
                if index is not None:
                    indexes.append(index)
                on_done = None if index is None else partial(self._report, request, indexes)
                if not self._feed(request, sound or _SILENT_SAMPLE, on_done):
                    return
            self._player.idle()
        finally:
            self._tell_notices()

    def _feed(self, request: _Request, sound: bytes, on_done: Callable[[], None] | None) -> bool:
        """Whether to go on. A cancel or a pause just before the feed missed the player, so it is repeated."""
        self._unpaused.wait()
        if request.cancelled.is_set():
            return False
        self._player.feed(sound, onDone=on_done)
        if request.cancelled.is_set():
            self._player.stop()
            return False
        with self._pausing:
            if not self._unpaused.is_set():
                self._player.pause(True)
        return True
