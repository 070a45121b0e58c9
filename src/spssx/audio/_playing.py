"""Sound through the computer's speakers."""

import os
import sys
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager, suppress
from tempfile import SpooledTemporaryFile
from typing import Any, Self

from spssx._errors import InputError

_PERIOD_MS, _PERIODS = 80, 3
_AHEAD_SECONDS = 2
_IN_MEMORY = 1 << 24  # bytes
_PATIENCE_SECONDS = 20


class NoDeviceError(InputError):
    pass


class Player:
    """Plays mono 16-bit sound, which waits in a ring that the device's thread reads.

    With `paced`, `write` keeps a little ahead of the listener. Without, it never waits, and the ring is a
    temporary file that grows.
    """

    def __init__(self, rate: int, paced: bool) -> None:
        self._capacity = 2 * rate * _AHEAD_SECONDS if paced else sys.maxsize
        self._written = self._played = 0  # bytes
        self._changed = threading.Condition()
        self._device = _open_device(rate)
        self._ring = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._feed = self._periods()
        next(self._feed)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._device.close()
        self._ring.close()

    def write(self, pcm: bytes) -> None:
        while pcm:
            self._wait_until_left(self._capacity // 2)
            with self._changed:
                at = self._written % self._capacity
                size = min(len(pcm), self._capacity - at, self._capacity - (self._written - self._played))
                self._ring.seek(at)
                self._written += self._ring.write(pcm[:size])
            pcm = pcm[size:]
            if not self._device.running:
                with _as_device_error():
                    self._device.start(self._feed)

    def finish(self) -> None:
        """Waits until all has been heard."""
        self._wait_until_left(0)
        time.sleep((_PERIODS + 1) * _PERIOD_MS / 1000)

    def _wait_until_left(self, size: int) -> None:
        with self._changed:
            while self._written - self._played > size:
                before = self._played
                if not self._changed.wait(_PATIENCE_SECONDS) and self._played == before:
                    raise InputError("the sound device stopped playing.")

    def _periods(self) -> Generator[bytes, int, None]:
        """What is missing from a period is played as silence."""
        pcm = b""
        while True:
            wanted = 2 * (yield pcm)
            with self._changed:
                wanted = min(wanted, self._written - self._played)
                self._ring.seek(at := self._played % self._capacity)
                pcm = self._ring.read(min(wanted, self._capacity - at))
                self._ring.seek(0)
                pcm += self._ring.read(wanted - len(pcm))
                self._played += len(pcm)
                self._changed.notify()


def _open_device(rate: int) -> Any:
    import miniaudio

    # Left to itself, miniaudio falls back on a device that plays nothing.
    real = [backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")]
    with _as_device_error(), _hushed():
        return miniaudio.PlaybackDevice(
            nchannels=1,
            sample_rate=rate,
            buffersize_msec=_PERIOD_MS,
            callback_periods=_PERIODS,
            backends=real,
            app_name="spssx",
        )


@contextmanager
def _as_device_error() -> Iterator[None]:
    import miniaudio

    try:
        yield
    except miniaudio.MiniaudioError:
        raise NoDeviceError("there is no sound device to play on") from None


@contextmanager
def _hushed() -> Iterator[None]:
    """ALSA prints a page of complaints for each card that it does not find."""
    with ExitStack() as undo:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            undo.callback(os.close, kept := os.dup(2))
            undo.callback(os.dup2, kept, 2)
            os.dup2(nowhere.fileno(), 2)
        yield
