"""A real Dask scheduler and two worker processes on loopback, each in a folder of its own."""

import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import wait
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from distributed import Client

from idma_core.jobs.running.cluster import Cluster
from idma_core.simulation import SimulationSettings, simulate
from tests.cli.test_paths import idma
from tests.cli.test_serve import SCENARIO, SERVE, health, queue, session, start, store, wait_for  # noqa: F401

DASK = str(Path(sys.executable).with_name("dask"))


class Dask:
    """Starts the processes of a cluster at one address."""

    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.address, self.folder, self.processes = f"tcp://127.0.0.1:{self.port}", folder, []

    def scheduler(self):
        return self.start("scheduler", "--port", str(self.port))

    def worker(self):
        return self.start("worker", self.address, "--nthreads", "1", "--no-nanny")

    def start(self, *command):
        folder = self.folder / f"dask-{len(self.processes)}"
        folder.mkdir()
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        apart = os.environ | {"IDMA_DATA_DIR": str(folder), "TMPDIR": str(folder)}
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.processes.append(
            psutil.Popen([DASK, *command, *local], cwd=folder, env=apart, **quiet)
        )
        return self.processes[-1]


@pytest.fixture
def dask(tmp_path):
    yield (cluster := Dask(tmp_path))
    for process in cluster.processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
        process.wait()


def counts(point):
    others = ("cpu_seconds", "ebn0_db", "user_snr_db")
    return {key: value for key, value in point.items() if key not in others}


@pytest.mark.long
def test_a_run_that_loses_a_worker_counts_as_a_local_one(dask):
    _, victim, _ = dask.scheduler(), dask.worker(), dask.worker()
    command = "simulate two-users --snr=-0.5 --length 2000 --frames 200 --json --scheduler"
    with Client(dask.address, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        run = subprocess.Popen(
            [sys.executable, "-m", "idma_core", *command.split(), dask.address],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        wait_for(lambda: all(client.processing().values()))
    victim.kill()
    output, remarks = run.communicate(timeout=240)
    (local,) = simulate(SCENARIO, SimulationSettings(snr_db=[-0.5], length=2000, frames=200))
    assert counts(json.loads(output)["points"][0]) == counts(local.summary())
    assert b"Traceback" not in remarks


@pytest.mark.long
def test_the_server_says_what_its_cluster_lacks_and_recovers(dask, start, store):  # noqa: F811
    scheduler, worker = dask.scheduler(), dask.worker()
    with Client(dask.address, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(1, timeout=60)
    server = start([*SERVE, "--scheduler", dask.address])
    wait_for(lambda: health(server)[0] == 200)
    for victim, words in ((worker, "has no workers"), (scheduler, "no Dask scheduler answers")):
        victim.kill()
        wait_for(lambda: health(server)[0] == 503 and words in health(server)[1])  # noqa: B023

    job, _, _ = queue(store, 30), dask.scheduler(), dask.worker()
    wait_for(lambda: not store.get(job.id).active)
    (local,) = simulate(SCENARIO, SimulationSettings.parse(job.settings))
    assert counts(store.get(job.id).state["points"][0]) == counts(local.model_dump(mode="json"))
    assert (health(server)[0], session(server, "spawn_main")) == (200, [])
    assert "Traceback" not in server.log.read_text()


@pytest.mark.long
def test_an_abandoned_task_is_killed_on_its_dask_worker(dask):
    dask.scheduler(), dask.worker()
    with Cluster(dask.address) as cluster:
        wait_for(lambda: cluster.size)
        cluster.submit(int).result(120)
        endless = cluster.submit(time.sleep, 600)
        wait_for(lambda: any(cluster._client.processing().values()))
        cluster.abandon(endless)
        assert wait([endless], timeout=120).done


def test_a_malformed_address_exits_2():
    result = idma("simulate", "two-users", "--scheduler", "nonsense://127.0.0.1:1")
    assert result.returncode == 2
    assert "no Dask scheduler answers" in result.stderr
