"""Studies on a real Dask scheduler with two workers, all listening on loopback only."""

import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import NamedTuple

import distributed
import psutil
import pytest

from tests.studies.tiny import answers, tiny_design
from xlflow import InputError
from xlflow.actions.study import run_study
from xlflow.studies import cluster

pytestmark = pytest.mark.slow

#: Seconds. Only a test that has gone wrong waits this long.
PATIENCE = 120
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
STUDY = tiny_design(["cds", "raes", "neh"], count=8).study()


class Cluster(NamedTuple):
    address: str
    client: distributed.Client
    scheduler: psutil.Popen
    #: By address.
    workers: dict[str, psutil.Popen]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"still waiting after {PATIENCE} s"
        time.sleep(0.02)


@pytest.fixture
def dask(tmp_path_factory):
    """A cluster for one test, which may take it apart."""
    folder = tmp_path_factory.mktemp("dask")
    file = folder / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", file]
            process = stack.enter_context(psutil.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(lambda: process.poll() is None and process.kill())
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = {name: start("worker", "--name", name, "--nthreads", "1", "--no-nanny") for name in "AB"}
        wait_until(lambda: scheduler.poll() is not None or (file.exists() and file.read_text().endswith("}")))
        assert scheduler.poll() is None
        address = json.loads(file.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=PATIENCE)
        names = {at: worker["name"] for at, worker in client.scheduler_info()["workers"].items()}
        yield Cluster(address, client, scheduler, {at: workers[name] for at, name in names.items()})


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    results = run_study(STUDY, tmp_path_factory.mktemp("local") / "runs.jsonl", lambda _: None, processes=2)
    assert {outcome.status for _, outcome in results.runs} == {"feasible"}
    return answers(results)


def test_a_cluster_gives_the_same_values_as_local_processes(dask, local, tmp_path):
    assert answers(run_study(STUDY, tmp_path / "runs.jsonl", lambda _: None, scheduler=dask.address)) == local
    assert all(dask.client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_nothing_is_lost_when_a_worker_is_killed(dask, local, tmp_path):
    address, victim = next(iter(dask.workers.items()))
    victim.suspend()  # so that it dies with runs in hand, however quick they are
    held = []

    def kill(tally):
        if tally.ended == 5:
            held.extend(dask.client.processing()[address])
            victim.kill()

    results = run_study(STUDY, tmp_path / "runs.jsonl", kill, scheduler=dask.address)
    assert held
    assert answers(results) == local
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == len(local)


def test_the_loss_of_the_scheduler_ends_the_study_and_fails_no_run(dask, tmp_path):
    for worker in dask.workers.values():
        worker.suspend()
    with ThreadPoolExecutor(1) as aside:
        study = aside.submit(run_study, STUDY, tmp_path / "runs.jsonl", print, scheduler=dask.address)
        try:
            wait_until(lambda: len(dask.client.who_has()) >= len(STUDY.trials) or study.done())
        finally:  # or leaving would wait for the study
            dask.client.close()
            dask.scheduler.kill()
    assert (study.result().runs, study.result().missing) == ([], len(STUDY.trials))


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(InputError, match=f'No Dask scheduler answers at "{address}"'):
            run_study(STUDY, tmp_path / "runs.jsonl", print, scheduler=address)


def test_without_dask_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"xlflow\[cluster\]"):
        run_study(STUDY, tmp_path / "runs.jsonl", print, scheduler="unused")
