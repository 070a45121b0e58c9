"""The one `jobs` setting: ordered maps over threads, processes or a cluster."""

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
from spssx._progress import meter_of_tasks, track

if TYPE_CHECKING:
    from spssx._cluster import Cluster

T = TypeVar("T")
R = TypeVar("R")

_turn: ContextVar[threading.Semaphore | None] = ContextVar("turn", default=None)  # that this task holds


class Workers:
    """Results come in the order of the items, so nothing depends on the number of jobs."""

    def __init__(self, jobs: int | None = None, cluster: "Cluster | None" = None) -> None:
        if jobs is not None and jobs < 1:
            raise InputError(f"jobs is {jobs}; give 1 or more.")
        self.jobs = jobs or _usable_cores()
        self._cluster = cluster
        self._turns = threading.Semaphore(self.jobs)

    def map(self, function: Callable[[T], R], items: Iterable[T], description: str = "") -> Iterator[R]:
        """Runs on this machine's threads: for work that releases the GIL. Closures are welcome.

        A task may map in its turn. However deep that goes, only `jobs` tasks run at once.
        """
        results = self._mapped(function, list(items), description)
        if (turn := _turn.get()) is None:
            return results
        turn.release()  # for those that this task waits for
        try:
            return iter(list(results))
        finally:
            turn.acquire()

    def together(self, *tasks: Callable[[], Any]) -> list[Any]:
        return list(self.map(lambda task: task(), tasks))

    def _mapped(self, function: Callable[[T], R], items: list[T], description: str) -> Iterator[R]:
        def run(index: int) -> R:
            with self._turns, metered(index):
                raise_if_stopped()
                _turn.set(self._turns)
                return function(items[index])

        context, count = copy_context(), len(items)
        with meter_of_tasks(description, count) as metered, _threads(self.jobs) as pool:
            yield from in_order(pool, lambda index: context.copy().run(run, index), range(count), count)

    def scatter(
        self,
        function: Callable[[T], R],
        items: Iterable[T],
        total: int,
        description: str = "",
        holds_gil: bool = False,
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
        in_processes = holds_gil and min(self.jobs, total) > 1
        with _processes(min(self.jobs, total)) if in_processes else _threads(self.jobs) as pool:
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


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    # Unlike multiprocessing, loky does not run the user's script again in each process.
    from loky import ProcessPoolExecutor

    class Pool(ProcessPoolExecutor):
        def submit(self, *task: Any) -> Any:
            with _holding_interrupts():
                return super().submit(*task)

    pool = Pool(
        count,
        timeout=10,
        initializer=_start_worker,
        initargs=(os.getpid(),),
        env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
    )
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()


def _start_worker(parent: int) -> None:
    """Ctrl-C is for the parent. If that is killed, a worker would wait for ever to give its result."""
    import signal
    import time

    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=leave_with_parent, daemon=True).start()


@contextmanager
def _holding_interrupts() -> Iterator[None]:
    """A process started meanwhile inherits the mask, so Ctrl-C cannot reach it before it ignores that."""
    import signal
    from multiprocessing import resource_tracker

    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # loky would start it later, and that lifts the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
