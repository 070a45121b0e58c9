"""How a pool's threads learn that their work is no longer wanted. The C++ kernels poll this too."""

import threading

_thread = threading.local()


class Stopped(BaseException):
    """Unwinds a pool's thread after Ctrl-C or another task's failure."""


def stop_events() -> tuple[threading.Event, ...]:
    return getattr(_thread, "stops", ())


def stop_with(*events: threading.Event) -> None:
    """Makes the calling thread stop once any of `events` is set."""
    _thread.stops = events


def raise_if_stopped() -> None:
    if any(event.is_set() for event in stop_events()):
        raise Stopped
