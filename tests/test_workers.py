import signal
from functools import partial

import pytest

from spssx._workers import Workers


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="needs signal masks")
def test_processes_are_born_deaf_to_ctrl_c_and_the_parent_is_not():
    blocked = partial(signal.pthread_sigmask, signal.SIG_BLOCK)
    masks = list(Workers(2).scatter(blocked, [()] * 4, 4, holds_gil=True))
    assert [signal.SIGINT in mask for mask in masks] == [True] * 4
    assert signal.SIGINT not in blocked(())


def test_scatter_keeps_the_order_and_draws_items_only_a_little_ahead():
    items = iter(range(0, -100, -1))
    results = Workers(2).scatter(abs, items, 100)
    assert [next(results) for _ in range(5)] == [0, 1, 2, 3, 4]
    assert len(list(items)) > 80
