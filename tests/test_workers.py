import threading
import time

import pytest

from spssx._interrupt import raise_if_stopped
from spssx._workers import ROOM_BYTES, Workers


def test_scatter_keeps_the_order_and_draws_items_only_a_little_ahead():
    items = iter(range(0, -100, -1))
    results = Workers(2).scatter(abs, items, 100)
    assert [next(results) for _ in range(5)] == [0, 1, 2, 3, 4]
    assert len(list(items)) > 80


@pytest.mark.parametrize("jobs", [1, 3])
def test_maps_within_maps_run_as_many_tasks_at_once_as_there_are_jobs(jobs):
    workers, running, most, full = Workers(jobs), [], [], threading.Barrier(jobs, timeout=60)

    def leaf(number):
        running.append(number)
        most.append(len(running))
        if len(most) <= jobs:
            full.wait()
        time.sleep(0.002)
        running.remove(number)
        return number

    sums = workers.map(lambda row: sum(workers.map(leaf, range(10 * row, 10 * row + 10))), range(4))
    assert list(sums) == [45, 145, 245, 345]
    assert max(most) == jobs


def test_a_failure_stops_the_tasks_of_other_tasks():
    workers, started = Workers(2), threading.Event()

    def endless():
        started.set()
        while True:
            raise_if_stopped()
            time.sleep(0.001)

    def failing():
        started.wait()
        raise KeyError("the reason")

    with pytest.raises(KeyError, match="the reason"):
        workers.together(failing, lambda: workers.together(endless))


@pytest.mark.parametrize(("room", "at_once"), [(0.5, 1), (2.5, 2), (100, 4)])
def test_large_tasks_run_only_so_many_at_once_as_fit(room, at_once):
    threads, full = set(), threading.Barrier(at_once, timeout=60)

    def task(number):
        threads.add(threading.get_ident())
        full.wait()
        return number

    assert list(Workers(4).map(task, range(8), task_bytes=int(ROOM_BYTES / room))) == list(range(8))
    assert len(threads) == at_once
