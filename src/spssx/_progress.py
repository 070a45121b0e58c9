"""Progress bars on stderr, shown only inside `showing_progress`."""

import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

LINE_SECONDS = 10  # between the lines that a long step writes to a log
_FOLLOWED_SECONDS = 1

_display: ContextVar["Progress | None"] = ContextVar("display", default=None)
_told: ContextVar[set[str]] = ContextVar("told")
_listener: ContextVar["_Listener | None"] = ContextVar("listener", default=None)
_share_done: ContextVar[Callable[[float], None]] = ContextVar("share_done", default=lambda share: None)


def tell(line: str) -> None:
    """Prints to stderr. The work goes on if nobody reads it, and a file's name cannot steer the terminal."""
    if sys.stderr is None:
        return
    line = re.sub(r"[\0-\x08\x0b-\x1f\x7f-\x9f]", lambda found: ascii(found[0])[1:-1], line)
    try:
        print(line, file=sys.stderr, flush=True)
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


class _Listener:
    """Of steps that overlap, it follows one for as long as that moves."""

    def __init__(self, hear: Callable[[str, float, int], None]) -> None:
        self._hear, self._lock = hear, threading.Lock()
        self._followed, self._until = "", 0.0

    def reach(self, description: str, total: int, done: float) -> None:
        with self._lock:
            now = time.monotonic()
            if description == self._followed or now >= self._until:
                self._followed, self._until = description, now + _FOLLOWED_SECONDS * (0 < done < total)
                self._hear(description, done, total)


@contextmanager
def reporting_progress(listener: Callable[[str, float, int], None]) -> Iterator[None]:
    """Tells `listener` of each step's name, and how many of how many items are done."""
    token = _listener.set(_Listener(listener))
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def showing_progress(shown: bool = True) -> Iterator[None]:
    if not shown or _display.get() is not None:
        yield
        return
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    display = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn("{task.percentage:5.1f}%"),
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    token = _display.set(display)
    _told.set(set())
    try:
        with display:
            yield
    finally:
        _display.reset(token)


def track(items: Iterable[T], description: str, total: int, announced: bool = True) -> Iterator[T]:
    """Yields `items` under a bar."""
    with meter(description, total, announced) as reach:
        for done, item in enumerate(items, 1):
            yield item
            reach(done)


def report_share(share: float) -> None:
    """From within a `step`, a `part` or a task of `Workers.map`: how much of it is done, from 0 to 1."""
    _share_done.get()(share)


@contextmanager
def step(description: str) -> Iterator[None]:
    """A bar for one piece of work, which moves it with `report_share`."""
    with meter_of_tasks(description, 1) as metered, metered(0):
        yield


@contextmanager
def part(first: float, last: float) -> Iterator[None]:
    """The work within takes what it belongs to from one share to another."""
    outer = _share_done.get()
    with _shares_to(lambda share: outer(first + share * (last - first))):
        yield


def parts(items: Sequence[T]) -> Iterator[T]:
    """Yields `items`, for a loop that is all of some work, and makes each turn an equal `part` of it."""
    for index, item in enumerate(items):
        with part(index / len(items), (index + 1) / len(items)):
            yield item


@contextmanager
def _shares_to(hear: Callable[[float], None]) -> Iterator[None]:
    outer = _share_done.get()
    _share_done.set(hear)
    try:
        yield
    finally:
        if _share_done.get() is hear:  # an abandoned loop over `parts` may end late, or on another thread
            _share_done.set(outer)
    hear(1)


@contextmanager
def meter_of_tasks(description: str, total: int) -> Iterator[Callable[[int], AbstractContextManager[None]]]:
    """A bar for tasks that run in any order. Each runs inside `metered(index)`. It never moves back."""
    shares, lock, done = [0.0] * total, threading.Lock(), 0.0

    def reach_share(index: int, share: float) -> None:
        nonlocal done
        with lock:
            if (share := min(share, 1)) > shares[index]:
                done, shares[index] = done + share - shares[index], share
                reach(round(done, 6))

    with meter(description, total) as reach:
        yield lambda index: _shares_to(partial(reach_share, index))


@contextmanager
def meter(description: str, total: int, announced: bool = True) -> Iterator[Callable[[float], None]]:
    """A bar, and a function that moves it. Where stderr is no terminal, lines stand in for it.

    A step that is not `announced` writes none unless it takes long.
    """
    display = _display.get()
    if description and (listener := _listener.get()):
        listener.reach(description, total, 0)
        yield partial(listener.reach, description, total)
        return
    if display is None or not description:
        yield lambda done: None
        return
    if display.disable:
        yield _lines(description, total, announced)
        return
    task = display.add_task(description, total=total)
    try:
        yield lambda done: display.update(task, completed=done)
    finally:
        display.remove_task(task)


def _lines(description: str, total: int, announced: bool) -> Callable[[float], None]:
    """Names each kind of step once, and tells now and then how far a long one has come."""
    if announced and (kind := description.partition(" (")[0]) not in _told.get():
        _told.get().add(kind)
        tell(kind)
    start = last = time.monotonic()

    def reach(done: float) -> None:
        nonlocal last
        if 0 < done < total and (now := time.monotonic()) - last >= LINE_SECONDS:
            last = now
            minutes, seconds = divmod(round((now - start) * (total - done) / done), 60)
            tell(f"{description}: {int(100 * done / total)}%, about {minutes}:{seconds:02} left")

    return reach
