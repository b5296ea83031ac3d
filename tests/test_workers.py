"""The same numbers from one core, from several processes, and from a Dask cluster that loses a worker."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import distributed
import pytest

from maintcli import workers
from support import CASES, EXAMPLES, SIMPLE, maint, write

WHERE = """
import os
from maintcli.plugin import Analysis, Spec, hookimpl
from maintcli.results import Metric, Result

def run(spec, context):
    found = set(context.workers.map(lambda _: os.getpid(), range(4)))
    return Result(metrics={"process": Metric(max(found), "Process", headline=True)})

@hookimpl
def maint_analysis():
    return Analysis(name="where", summary="Where it runs.", spec=Spec, run=run)
"""


def analyses(*words):
    result = maint("run", *words, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)["analyses"]


def test_a_fleet_gives_the_same_in_several_processes(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_A_PROCESS", 0)
    assert analyses(EXAMPLES["cbm-risk"], "--jobs", 2) == analyses(EXAMPLES["cbm-risk"], "--jobs", 1)
    assert os.getpid() not in list(workers.Local(2).map(lambda _: os.getpid(), range(6)))[2:]


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, in a folder that holds no case."""
    (home := tmp_path / "cluster").mkdir()
    shared = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "scheduler.json",
    ]
    commands = [
        ["scheduler", "--port", "0"],
        *[["worker", "--nthreads", "1", "--no-nanny", "--local-directory", "."]] * 2,
    ]
    started = [
        subprocess.Popen([sys.executable, "-m", "dask", *words, *shared], cwd=home, stderr=subprocess.DEVNULL)
        for words in commands
    ]
    try:
        with distributed.Client(scheduler_file=home / "scheduler.json", timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            yield client
    finally:
        for each in started:
            each.kill()
            each.wait()


def test_a_cluster_gives_the_same_numbers_though_a_worker_is_killed(cluster):
    address, killed = ("--scheduler", cluster.scheduler.address), []
    processes = cluster.run(os.getpid)
    simulation = CASES / "pump-station.toml", "--set", "montecarlo.station.precision=1e-4"
    expected = analyses(*simulation)

    def kill_a_busy_worker():
        deadline = time.monotonic() + 60
        while not killed and time.monotonic() < deadline:
            for worker in [worker for worker, tasks in cluster.processing().items() if tasks][:1]:
                os.kill(processes[worker], 9)
                killed.append(worker)

    (killer := threading.Thread(target=kill_a_busy_worker)).start()
    assert analyses(*simulation, *address) == expected
    killer.join()
    assert (len(killed), len(cluster.nthreads())) == (1, 1)
    assert analyses(EXAMPLES["cbm-risk"], *address) == analyses(EXAMPLES["cbm-risk"])
    write("time\n1\n2\n4\n", "lives.csv")
    case, plugin = write(SIMPLE + '[where.x]\n[lifedata.x]\ndata = "lives.csv"'), write(WHERE, "where.py")
    assert analyses(case, "--plugin", plugin, *address)["where.x"]["metrics"]["process"]["value"] in processes.values()
    overview = json.loads(maint("portfolio", case, "--plugin", plugin, "--json", *address).stdout)
    assert overview["cases"]["case"]["metrics"]["where.x.process"]["value"] in processes.values()
    assert Path("reports/case.html").exists()


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("maintcli.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as mine:
        mine.bind(("127.0.0.1", 0))
        result = maint("run", write(SIMPLE), "--scheduler", f"tcp://127.0.0.1:{mine.getsockname()[1]}")
    assert (result.exit_code, "No Dask scheduler answers" in result.stderr) == (2, True)
