import re
import sys
from pathlib import Path

import numpy as np
import pytest

from spssx.regions._paged import Rows


@pytest.fixture
def paged(monkeypatch, tmp_path):
    monkeypatch.setattr("spssx.regions._paged._LEAST_BYTES", 1)

    def paged(values):
        rows = Rows(values.shape, tmp_path)
        for batch in np.array_split(values, 3):
            rows.add(batch)
        return rows.whole()

    return paged


@pytest.mark.parametrize(
    "use",
    [
        lambda x: x,
        lambda x: x[:, 2],
        lambda x: x[3:9][..., 1:][:, -1],
        lambda x: x[[4, 0, 4]][1],
        lambda x: x[np.arange(11) % 2 == 0, 1],
        lambda x: x[2, 3, 1],
        lambda x: (1 - x[:, 0] * x[:, 1]).max(axis=0),
        lambda x: x.reshape(-1, 3)[7:],
        lambda x: x.swapaxes(1, 2)[:, 1],
        lambda x: np.multiply(own := x.copy(), x, out=own)[5],
        lambda x: np.where(x > 0, x, 0),
    ],
)
def test_an_array_in_a_file_reads_as_it_would_in_memory(paged, use):
    values = np.random.default_rng(0).standard_normal((11, 5, 3), np.float32)
    np.testing.assert_array_equal(np.array(use(paged(values))), use(values))


def test_a_write_is_refused_rather_than_lost(paged):
    with pytest.raises(ValueError, match="read-only"):
        paged(np.zeros((4, 5, 3)))[:, 0] += 1


@pytest.mark.skipif(sys.platform != "linux", reason="reads the process's memory from /proc")
def test_what_has_been_read_leaves_memory(paged):
    def megabytes():
        found = re.findall(r"Rss(?:File|Shmem):\s*(\d+)", Path("/proc/self/status").read_text())
        return sum(map(int, found)) / 1000

    whole = paged(np.broadcast_to(np.float32(1), (40_000, 5, 100)))
    states, before = [whole[:, state] for state in range(5)], megabytes()
    assert [state.max() for state in states] == [1] * 5 and whole[..., ::2][5:].min() == 1
    assert megabytes() - before < 8
    assert np.asarray(whole).max() == 1 and megabytes() - before > 60
