"""Progress bars on stderr, shown only inside `showing_progress`."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

_display: ContextVar["Progress | None"] = ContextVar("display", default=None)
_told: ContextVar[set[str]] = ContextVar("told")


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
def showing_progress(shown: bool = True) -> Iterator[None]:
    if not shown or _display.get() is not None:
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    console = Console(stderr=True)
    display = Progress(
        *columns,
        TimeElapsedColumn(),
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
    """Yields `items` under a bar; where stderr is no terminal, each kind of step is named once."""
    display = _display.get()
    if display is None or not description:
        yield from items
        return
    step = description.partition(" (")[0]
    if display.disable and step not in _told.get():
        _told.get().add(step)
        tell(step)
    task = display.add_task(description, total=total)
    try:
        for item in items:
            yield item
            display.advance(task)
    finally:
        display.remove_task(task)
