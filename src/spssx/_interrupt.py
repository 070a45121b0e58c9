"""How a pool's threads learn that their work is no longer wanted. The C++ kernels poll this too."""

import threading

_thread = threading.local()


class Stopped(BaseException):
    """Unwinds a pool's thread after Ctrl-C or another task's failure."""


def stop_with(event: threading.Event) -> None:
    """Makes the calling thread stop once `event` is set."""
    _thread.stop = event


def raise_if_stopped() -> None:
    event = getattr(_thread, "stop", None)
    if event is not None and event.is_set():
        raise Stopped
