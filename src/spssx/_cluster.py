"""A Dask cluster, behind the `submit` that a local pool has.

Workers read the corpus and the work folder, and write nothing; the calling machine grows the trees and fits
the models. Analysis holds Python's lock, so a worker should have one thread. The tasks of a worker that dies
run again on another. If the scheduler is lost, a rerun with the same work folder resumes.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from spssx import __version__
from spssx._errors import InputError, log

CONNECT_SECONDS = 4


@dataclass(frozen=True, eq=False)
class Cluster:
    client: Any  # a distributed.Client
    corpus: Path | None = None  # which every worker must see

    def submit(self, function: Callable[[Any], Any], item: Any) -> Any:
        # Inside a partial, the item is safe from Dask's search for keys and futures.
        return self.client.submit(partial(_run, __version__, self.corpus, function, item), pure=False)

    def threads(self) -> int:
        return max(sum(self.client.nthreads().values()), 1)

    @contextmanager
    def explaining_failures(self) -> Iterator["Cluster"]:
        from distributed import KilledWorker

        try:
            yield self
        except KilledWorker:
            raise InputError("one task has killed several workers; give each worker more memory.") from None
        except (CancelledError, Exception) as error:
            if self.client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise InputError(
                "the Dask scheduler was lost; start it again, and rerun with the same work folder to resume."
            ) from None


@contextmanager
def connect(scheduler: Any, corpus: Path) -> Iterator[Cluster]:
    """`scheduler` is an address, or a client, which is left open. Workers must be able to read `corpus`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask; install it with: pip install 'dask[distributed]'") from None
    with ExitStack() as stack:
        if isinstance(scheduler, str) and scheduler.strip():
            if not _answers(address := scheduler.strip()):
                raise InputError(
                    f"{address}: no Dask scheduler answers there; start one with `dask scheduler`, "
                    "and give its address as tcp://HOST:PORT."
                )
            client = Client(address, set_as_default=False)
            stack.callback(client.close)
        elif isinstance(scheduler, Client) and scheduler.status == "running":
            client = scheduler
        else:
            raise InputError(
                f"scheduler is {scheduler!r}; give an address, or an open dask.distributed Client."
            )
        if not client.nthreads():
            log.warning("The scheduler has no workers yet; waiting for one.")
            client.wait_for_workers(1)
        _check_workers(client, corpus)
        yield Cluster(client, corpus if corpus.exists() else None)


def _answers(address: str) -> bool:
    """Asked first, because a client that fails to connect leaves its thread behind."""
    import asyncio

    from distributed import Security, rpc

    async def kind() -> str:
        async with rpc(address, connection_args=Security().get_connection_args("client")) as peer:
            return str((await peer.identity())["type"])

    # In a notebook, this thread already runs an event loop.
    with ThreadPoolExecutor(1) as thread:
        try:
            return (
                thread.submit(asyncio.run, asyncio.wait_for(kind(), CONNECT_SECONDS)).result() == "Scheduler"
            )
        except (OSError, ValueError):
            return False


def _check_workers(client: Any, corpus: Path) -> None:
    for address, found in client.run(_as_seen_here, corpus, on_error="return").items():
        if isinstance(found, OSError):
            continue  # it has just gone, which Dask copes with
        if isinstance(found, Exception):
            found = "", False
        _require_fit(address, __version__, corpus if corpus.exists() else None, *found)


def _as_seen_here(corpus: Path | None) -> tuple[str, bool]:
    return __version__, corpus is not None and corpus.exists()


def _require_fit(
    address: str, version: str, corpus: Path | None, its_version: str, sees_corpus: bool
) -> None:
    if its_version != version:
        raise InputError(f"the worker at {address} does not run spssx {version}; install that there.")
    if corpus is not None and not sees_corpus:
        raise InputError(f"{corpus}: the worker at {address} cannot see it; put it on shared storage.")


def _run(version: str, corpus: Path | None, function: Callable[[Any], Any], item: Any) -> Any:
    """On a worker, which may have joined since the others were checked."""
    from distributed import get_worker

    address = get_worker().address
    _require_fit(address, version, corpus, *_as_seen_here(corpus))
    try:
        return function(item)
    except OSError as error:
        raise InputError(
            f"{error.filename or 'A file'}: the worker at {address} cannot read it ({error.strerror}); "
            "give a corpus and a work folder that all workers share."
        ) from None
