"""The one `jobs` setting: ordered maps over threads or a cluster."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TYPE_CHECKING, Any, TypeVar

from spssx._errors import InputError
from spssx._interrupt import raise_if_stopped, stop_events, stop_with
from spssx._memory import release_freed_memory
from spssx._progress import meter_of_tasks, track

if TYPE_CHECKING:
    from spssx._cluster import Cluster

T = TypeVar("T")
R = TypeVar("R")

ROOM_BYTES = 2_000_000_000  # that the tasks of one map may take together, however many the jobs

_turn: ContextVar[threading.Semaphore | None] = ContextVar("turn", default=None)  # that this task holds


class Workers:
    """Results come in the order of the items, so nothing depends on the number of jobs."""

    def __init__(self, jobs: int | None = None, cluster: "Cluster | None" = None) -> None:
        if jobs is not None and jobs < 1:
            raise InputError(f"jobs is {jobs}; give 1 or more.")
        self.jobs = jobs or _usable_cores()
        self._cluster = cluster
        self._turns = threading.Semaphore(self.jobs)

    def map(
        self, function: Callable[[T], R], items: Iterable[T], description: str = "", task_bytes: int = 1
    ) -> Iterator[R]:
        """Runs on this machine's threads: for work that releases the GIL. Closures are welcome.

        A task may map in its turn. However deep that goes, only `jobs` tasks run at once.
        Fewer do if each takes so many `task_bytes` of memory that they would not fit.
        """
        at_once = min(self.jobs, max(ROOM_BYTES // max(task_bytes, 1), 1))
        if task_bytes > ROOM_BYTES / 10:
            release_freed_memory()
        results = self._mapped(function, list(items), description, at_once)
        if (turn := _turn.get()) is None:
            return results
        turn.release()  # for those that this task waits for
        try:
            return iter(list(results))
        finally:
            turn.acquire()

    def together(self, *tasks: Callable[[], Any]) -> list[Any]:
        return list(self.map(lambda task: task(), tasks))

    def _mapped(
        self, function: Callable[[T], R], items: list[T], description: str, at_once: int
    ) -> Iterator[R]:
        def run(index: int) -> R:
            with self._turns, metered(index):
                raise_if_stopped()
                _turn.set(self._turns)
                return function(items[index])

        context, count = copy_context(), len(items)
        with meter_of_tasks(description, count) as metered, _threads(at_once) as pool:
            yield from in_order(pool, lambda index: context.copy().run(run, index), range(count), count)

    def scatter(
        self, function: Callable[[T], R], items: Iterable[T], total: int, description: str = ""
    ) -> Iterator[R]:
        """Runs wherever there are workers, on a cluster too: the function and the items must pickle.

        Items are drawn only a little ahead of the results, so they may be large.
        """
        if self._cluster is not None:
            with self._cluster.explaining_failures() as cluster:
                yield from track(
                    in_order(cluster, function, items, 3 * cluster.threads()), description, total
                )
            return
        with _threads(self.jobs) as pool:
            yield from track(in_order(pool, function, items, 3 * self.jobs), description, total)


def in_order(pool: Any, function: Callable[[T], R], items: Iterable[T], ahead: int) -> Iterator[R]:
    """Maps over anything with `submit`, keeping at most `ahead` tasks waiting."""
    pending: deque[Future[R]] = deque()
    for item in items:
        pending.append(pool.submit(function, item))
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _threads(count: int) -> Iterator[Executor]:
    stop = threading.Event()
    pool = ThreadPoolExecutor(count, initializer=stop_with, initargs=(*stop_events(), stop))
    try:
        yield pool
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
