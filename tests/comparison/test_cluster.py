"""A real Dask scheduler and two workers, all on loopback."""

import json
import os
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest
from campaigns import SHUFFLE, descendants, is_alive, start, stored, wait_until
from mixed_model_truth import instance_of, optimum

import shopbound
from shopbound.comparison import cluster

pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="it kills processes")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
INSTANCE = instance_of([5, 3, 2], 0, 1)
METHODS = ["mine.py:solve", "goal-chasing"]
BUDGET = {"seeds": 12, "guide": "none", "time_limit": 600}

# Each run leaves its worker's id. The first to find both at work holds its worker until that is killed.
HOLDS_ONE_WORKER = """
import os, pathlib, time
from helpers import shuffle

def solve(instance, run):
    marks = pathlib.Path({marks!r})
    (marks / f"worker-{{os.getppid()}}").touch()
    while len(list(marks.glob("worker-*"))) < 2:
        time.sleep(0.05)
    try:
        os.symlink(str(os.getppid()), marks / "held")
    except FileExistsError:
        return shuffle(instance, run)
    time.sleep(600)
"""


@dataclass
class Cluster:
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]


@pytest.fixture
def dask(tmp_path_factory):
    """Its processes work in a folder of their own, which holds no instance and no heuristic."""
    home, processes = tmp_path_factory.mktemp("dask"), []
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home), "DASK_CONFIG": str(home)}

    def launch(*words):
        with open(home / "log", "a") as log:
            processes.append(start("dask", *words, *LOOPBACK, cwd=home, env=environment, stderr=log))
        return processes[-1]

    try:
        file = home / "scheduler.json"
        scheduler = launch("scheduler", "--port", 0, "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        workers = [launch("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        wait_until(lambda: (home / "log").read_text().count("Registered to:") == 2)
        yield Cluster(address, scheduler, workers)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def held_campaign(dask, threads, **options):
    """Starts a campaign, and returns it once one worker is stuck in a run, with that worker's id."""
    Path("helpers.py").write_text(SHUFFLE)
    Path("mine.py").write_text(HOLDS_ONE_WORKER.format(marks=str(Path.cwd())))
    campaign = threads.submit(shopbound.compare, INSTANCE, METHODS, **BUDGET, cluster=dask.address, **options)
    wait_until(lambda: Path("held").is_symlink() or (campaign.done() and campaign.result()))
    return campaign, int(os.readlink("held"))


@pytest.fixture
def threads():
    pool = ThreadPoolExecutor(1)
    yield pool
    pool.shutdown(wait=False)


def test_a_worker_that_is_killed_loses_no_run(dask, threads):
    campaign, victim = held_campaign(dask, threads)
    assert {file.name for file in Path().glob("worker-*")} == {f"worker-{it.pid}" for it in dask.workers}
    for file in ("mine.py", "helpers.py"):  # they were shipped, so nothing needs them any more
        Path(file).unlink()
    started = [process for worker in dask.workers for process in descendants(worker.pid)]
    psutil.Process(victim).kill()

    comparison = campaign.result(300)
    assert [(row.runs, row.solved, row.failed) for row in comparison.summary] == [(12, 12, 0)] * 2
    assert comparison.baselines[0].bound == pytest.approx(optimum(INSTANCE))
    assert all(run.objective == INSTANCE.score(run.solution) for run in comparison.runs)
    assert len(started) >= 2
    wait_until(lambda: not any(map(is_alive, started)), 10)


def test_a_scheduler_that_is_killed_leaves_the_runs_so_far(dask, threads, without_figures):
    campaign, _ = held_campaign(dask, threads, out="out")
    wait_until(lambda: stored("out"))
    dask.scheduler.kill()
    with pytest.raises(shopbound.InputError, match="run the same command again"):
        campaign.result(300)
    kept = stored("out", "SELECT rowid, key FROM runs")

    again = shopbound.compare(INSTANCE, METHODS, **BUDGET, out="out")
    assert [row.solved for row in again.summary] == [12, 12]
    assert set(kept) < set(stored("out", "SELECT rowid, key FROM runs"))


def test_an_address_where_no_scheduler_listens_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(shopbound.InputError, match="No Dask scheduler answers"):
            shopbound.compare(INSTANCE, "goal-chasing", cluster=address)
        with pytest.raises(shopbound.InputError, match="Drop --jobs"):
            shopbound.compare(INSTANCE, "goal-chasing", cluster=address, jobs=2)
