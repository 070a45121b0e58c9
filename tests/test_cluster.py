"""A real scheduler and worker processes, all on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

import spssx
from spssx._cluster import Cluster, connect
from spssx._errors import InputError
from spssx._workers import Workers
from spssx.audio._spec import AnalysisOptions
from spssx.corpus._extract import extract_features
from spssx.corpus._read import read_corpus

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

OPTIONS = {
    "limit": 10,
    "config": {"alignment": {"clusterings": 1, "monophone_iterations": 1, "iterations": 1}},
}


class Daemons:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
            process.wait()

    def start(self, *words):
        loopback = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = sys.executable, "-m", "dask", *words, *loopback, "--scheduler-file", "scheduler.json"
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        self.processes.append(
            subprocess.Popen(command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL)
        )
        return self.processes[-1]

    def worker(self):
        return self.start("worker", "--nthreads", "1", "--no-nanny")

    def scheduler(self):
        self.start("scheduler", "--port", "0")
        for _ in range(1200):
            try:
                return json.loads((self.folder / "scheduler.json").read_text())["address"]
            except (OSError, ValueError):
                time.sleep(0.05)
        pytest.fail("the scheduler did not start")


@pytest.fixture(scope="module")
def daemons(tmp_path_factory):
    with Daemons(tmp_path_factory.mktemp("cluster")) as daemons:
        yield daemons


@pytest.fixture(scope="module")
def client(daemons):
    with distributed.Client(daemons.scheduler(), set_as_default=False) as client:
        yield client


@pytest.fixture
def two_workers(daemons, client):
    while len(alive := [each for each in daemons.processes[1:] if each.poll() is None]) < 2:
        daemons.worker()
    client.wait_for_workers(2, timeout=120)
    return alive


def test_the_voice_equals_the_local_one_though_a_worker_is_killed(
    client, two_workers, toy_corpus, tmp_path, monkeypatch
):
    monkeypatch.setattr("spssx.corpus._frames.BATCH_FRAMES", 500)
    submit, sent = Cluster.submit, []

    def submit_and_kill(cluster, function, item):
        sent.append(function.__name__)
        future = submit(cluster, function, item)
        if sent[-1] == "posteriors" and sent.count("posteriors") == 3:
            two_workers[0].kill()
            two_workers[0].wait()
        return future

    monkeypatch.setattr(Cluster, "submit", submit_and_kill)
    spssx.train(toy_corpus, model="hsmm", scheduler=client, **OPTIONS).save(tmp_path / "cluster.spssx")
    spssx.train(toy_corpus, model="hsmm", jobs=1, **OPTIONS).save(tmp_path / "local.spssx")
    assert (tmp_path / "cluster.spssx").read_bytes() == (tmp_path / "local.spssx").read_bytes()
    assert sent.count("_analyse") == 10 and "best_path" in sent
    assert client.status == "running" and len(client.nthreads()) == 1


def test_the_command_aligns_by_address_with_relative_paths(
    client, two_workers, command, toy_corpus, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    words = "align", os.path.relpath(toy_corpus), "--limit", 4, "--jobs", 1
    with distributed.get_task_stream(client) as stream:
        assert (
            command(*words, "-o", "cluster", "--work", "work", "--scheduler", client.scheduler.address)[0]
            == 0
        )
    assert command(*words, "-o", "local")[0] == 0
    written = [
        {path.name: path.read_text() for path in Path(name).iterdir()} for name in ("cluster", "local")
    ]
    assert len(stream.data) > 4 and len(written[0]) == 8 and written[0] == written[1]


def test_what_a_worker_cannot_see_is_named(client, two_workers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (here := Path("only-here")).write_text("")
    with pytest.raises(InputError, match="only-here: the worker at .* cannot see it"), connect(client, here):
        pass
    with pytest.raises(InputError, match="only-here: the worker at tcp://.* cannot read it"):
        list(Workers(1, Cluster(client)).scatter(Path.read_text, [here], 1))


def test_a_worker_that_joins_late_is_checked_too(client, two_workers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (here := Path("only-here")).mkdir()
    with pytest.raises(InputError, match="only-here: the worker at tcp://.* cannot see it"):
        list(Workers(1, Cluster(client, here)).scatter(abs, [1], 1))


def test_a_recording_that_a_worker_cannot_read_is_not_lost(
    client, two_workers, toy_corpus, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)  # the workers are elsewhere, so relative paths lead them nowhere
    corpus = read_corpus(shutil.copytree(toy_corpus, Path("corpus")), None, 4)
    with extract_features(
        corpus, AnalysisOptions(), tmp_path / "work", Workers(1, Cluster(client))
    ) as analysed:
        assert len(analysed.corpus.utterances) == 4 and not analysed.corpus.skipped


def test_another_version_on_a_worker_is_refused(client, two_workers, toy_corpus, monkeypatch):
    monkeypatch.setattr("spssx._cluster.__version__", "9.9")
    with pytest.raises(InputError, match="does not run spssx 9.9"):
        spssx.train(toy_corpus, scheduler=client)


def test_a_worker_is_not_taken_for_a_scheduler(client, two_workers, toy_corpus):
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        spssx.train(toy_corpus, scheduler=next(iter(client.nthreads())))


def test_a_scheduler_that_dies_is_reported(tmp_path):
    with (
        Daemons(tmp_path) as daemons,
        distributed.Client(daemons.scheduler(), timeout=2, set_as_default=False) as client,
    ):

        def items():
            yield 1
            daemons.processes[0].kill()

        with pytest.raises(InputError, match="scheduler was lost"):
            list(Workers(1, Cluster(client)).scatter(abs, items(), 1))


def test_an_unreachable_scheduler_is_one_sentence(command, toy_corpus, tmp_path, monkeypatch):
    monkeypatch.setattr("spssx._cluster.CONNECT_SECONDS", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        status, _, errors = command("train", toy_corpus, "-o", tmp_path / "v.spssx", "--scheduler", address)
    assert status == 1 and errors.count("\n") == 1 and f"{address}: no Dask scheduler answers" in errors


@pytest.mark.parametrize("scheduler", ["", 8786, "tcp://127.0.0.1:port", "bogus://127.0.0.1:1"])
def test_what_is_no_scheduler_is_refused(toy_corpus, scheduler):
    with pytest.raises(InputError, match="address"):
        spssx.train(toy_corpus, scheduler=scheduler)


def test_a_missing_extra_is_named(toy_corpus, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install 'dask\[distributed\]'"):
        spssx.train(toy_corpus, scheduler="tcp://127.0.0.1:1")
