"""Progress bars on stderr, shown only inside `showing_progress`."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

LINE_SECONDS = 10  # between the lines that a long step writes to a log

_display: ContextVar["Progress | None"] = ContextVar("display", default=None)
_told: ContextVar[set[str]] = ContextVar("told")
_listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)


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


@contextmanager
def reporting_progress(listener: Callable[[str, int, int], None]) -> Iterator[None]:
    """Tells `listener` of each step's name, and how many of how many items are done."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def showing_progress(shown: bool = True, percent: bool = False) -> Iterator[None]:
    if not shown or _display.get() is not None:
        yield
        return
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    display = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn() if percent else progress.MofNCompleteColumn(),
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


def track(items: Iterable[T], description: str, total: int) -> Iterator[T]:
    """Yields `items` under a bar."""
    with meter(description, total) as reach:
        for done, item in enumerate(items, 1):
            yield item
            reach(done)


@contextmanager
def meter(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """A bar, and a function that moves it. Where stderr is no terminal, lines stand in for it."""
    display = _display.get()
    if description and (listener := _listener.get()):
        listener(description, 0, total)
        yield lambda done: listener(description, done, total)
        return
    if display is None or not description:
        yield lambda done: None
        return
    if display.disable:
        yield _lines(description, total)
        return
    task = display.add_task(description, total=total)
    try:
        yield lambda done: display.update(task, completed=done)
    finally:
        display.remove_task(task)


def _lines(description: str, total: int) -> Callable[[int], None]:
    """Names each kind of step once, and tells now and then how far a long one has come."""
    if (step := description.partition(" (")[0]) not in _told.get():
        _told.get().add(step)
        tell(step)
    start = last = time.monotonic()

    def reach(done: int) -> None:
        nonlocal last
        if 0 < done < total and (now := time.monotonic()) - last >= LINE_SECONDS:
            last = now
            minutes, seconds = divmod(round((now - start) * (total - done) / done), 60)
            tell(f"{description}: {done:,} of {total:,}, about {minutes}:{seconds:02} left")

    return reach
