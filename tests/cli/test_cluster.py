"""A real Dask scheduler and two worker processes on loopback, each in a folder of its own."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client

from idma_core.simulation import SimulationSettings, simulate
from tests.cli.test_paths import idma
from tests.cli.test_serve import SCENARIO, SERVE, queue, session, start, store, wait_for  # noqa: F401

DASK = str(Path(sys.executable).with_name("dask"))


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, a client to watch it with, and the workers' processes."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address, processes = f"tcp://127.0.0.1:{port}", []
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", address, "--nthreads", "1", "--no-nanny", *local]
    for i, command in enumerate([["scheduler", "--port", str(port), *local], worker, worker]):
        folder = tmp_path / f"dask-{i}"
        folder.mkdir()
        apart = os.environ | {"IDMA_DATA_DIR": str(folder), "TMPDIR": str(folder)}
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(subprocess.Popen([DASK, *command], cwd=folder, env=apart, **quiet))
    try:
        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            yield address, client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def counts(point):
    return {key: value for key, value in point.items() if key not in ("cpu_seconds", "ebn0_db")}


def test_a_run_that_loses_a_worker_counts_as_a_local_one(cluster):
    address, client, workers = cluster
    command = "simulate two-users --snr=-0.5 --length 2000 --frames 200 --json --scheduler"
    run = subprocess.Popen(
        [sys.executable, "-m", "idma_core", *command.split(), address], stdout=subprocess.PIPE
    )
    wait_for(lambda: all(client.processing().values()))
    workers[0].kill()
    assert run.poll() is None
    (point,) = json.loads(run.communicate(timeout=240)[0])["points"]
    (local,) = simulate(SCENARIO, SimulationSettings(snr_db=[-0.5], length=2000, frames=200))
    assert counts(point) == counts(local.summary())
    assert len(client.nthreads()) == 1


def test_the_server_runs_its_queue_on_the_cluster(cluster, start, store):  # noqa: F811
    job, server = queue(store, 30), start([*SERVE, "--scheduler", cluster[0]])
    wait_for(lambda: not store.get(job.id).active)
    (local,) = simulate(SCENARIO, SimulationSettings.parse(job.settings))
    assert counts(store.get(job.id).state["points"][0]) == counts(local.model_dump(mode="json"))
    assert not session(server, "spawn_main")


def test_a_malformed_address_exits_2():
    result = idma("simulate", "two-users", "--scheduler", "nonsense://127.0.0.1:1")
    assert result.returncode == 2
    assert "no Dask scheduler answers" in result.stderr
