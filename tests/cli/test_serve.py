"""Real servers, stopped and killed as a user or an operating system would."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from idma_core.jobs.storage.store import JobStore
from idma_core.presets import load_preset
from idma_core.simulation import SimulationSettings, simulate

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")

SERVE = ["-m", "idma_core", "serve", "--port", "{port}"]
GUNICORN = ["-m", "gunicorn", "app:server", "--no-control-socket", "-w2", "-b127.0.0.1:{port}"]
SCENARIO = load_preset("two-users")


@pytest.fixture
def store(tmp_path):
    return JobStore(tmp_path / "jobs")


@pytest.fixture
def start(tmp_path):
    """Start a server in its own session; `port` and `log` are added to the process."""
    started = []

    def start(arguments=SERVE):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        log = tmp_path / f"{port}.log"
        with log.open("w") as output:
            server = psutil.Popen(
                [sys.executable, *(argument.format(port=port) for argument in arguments)],
                cwd=Path(__file__).parents[2],
                env=os.environ
                | {"IDMA_DATA_DIR": str(tmp_path), "IDMA_WORKERS": "1", "WEB_CONCURRENCY": "1"},
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        server.port, server.log = port, log
        started.append(server)
        return server

    yield start
    for server in started:
        for process in session(server):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        server.wait()


def session(server, containing=""):
    """The server's live processes, orphans included."""
    found = []
    for process in psutil.process_iter():
        with suppress(OSError, psutil.Error):
            alive = os.getsid(process.pid) == server.pid and process.status() != "zombie"
            if alive and containing in " ".join(process.cmdline()):
                found.append(process)
    return found


def wait_for(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def health(server):
    try:
        with urllib.request.urlopen(f"http://127.0.0.1:{server.port}/healthz") as reply:
            return reply.status, json.load(reply)["status"]
    except urllib.error.HTTPError as reply:
        return reply.code, json.load(reply)["status"]
    except OSError:
        return None, ""


def queue(store, frames):
    settings = {"snr_db": [-0.5], "length": 2000, "frames": frames}
    return store.submit("simulate", SCENARIO, settings, "ann", "A run")


def wait_for_progress(store, job):
    before = store.get(job.id).progress
    wait_for(lambda: store.get(job.id).progress > before)


@pytest.mark.long
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_a_busy_server_leaves_no_process(start, store, stop):
    job, server = queue(store, 10**8), start()
    wait_for_progress(store, job)
    with urllib.request.urlopen(f"http://127.0.0.1:{server.port}/healthz") as reply:
        assert json.load(reply) == {"status": "ok", "workers": "ready", "queued": 1}
    assert {worker.nice() for worker in session(server, "spawn_main")} == {
        min(server.nice() + 1, 19)
    }

    assert not any("llvmlite" in part.path for part in server.memory_maps())  # it has forked
    os.killpg(server.pid, stop)
    assert server.wait(60) == 0
    assert session(server) == []
    assert "Traceback" not in server.log.read_text()
    assert store.get(job.id).active


@pytest.mark.long
def test_a_job_outlasts_the_death_of_worker_dispatcher_and_server(start, store):
    job, server = queue(store, 250), start()
    for victim in ("spawn_main", "idma_core.jobs"):
        wait_for_progress(store, job)
        killed = session(server, victim)
        for process in killed:
            process.kill()
        wait_for(lambda: set(session(server, victim)) - set(killed))  # noqa: B023
    wait_for_progress(store, job)
    os.killpg(server.pid, signal.SIGKILL)
    wait_for(lambda: not session(server))
    assert store.get(job.id).active

    start()
    (expected,) = simulate(SCENARIO, SimulationSettings.parse(job.settings))
    wait_for(lambda: store.get(job.id).status == "done")
    (point,) = store.get(job.id).state["points"]
    assert point == expected.replace(cpu_seconds=point["cpu_seconds"]).model_dump(mode="json")


@pytest.mark.long
def test_plain_gunicorn_with_two_processes_runs_jobs_on_one_dispatcher(start, store):
    job, server = queue(store, 2), start(GUNICORN)
    wait_for(lambda: store.get(job.id).status == "done")
    wait_for(lambda: len(session(server, "idma_core.jobs")) == 1)
    server.kill()
    wait_for(lambda: not session(server))


def test_a_taken_port_is_named_with_a_remedy(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = subprocess.run(
            [sys.executable, *(argument.format(port=port) for argument in SERVE)],
            env=os.environ | {"IDMA_DATA_DIR": str(tmp_path)},
            capture_output=True,
            text=True,
            check=False,
        )
    assert result.returncode == 2
    assert f"{port} is in use" in result.stderr
    assert "--port" in result.stderr


@pytest.mark.parametrize("fault", ["cache.db", "WEB_CONCURRENCY"])
def test_a_damaged_store_or_setting_is_named_without_a_traceback(tmp_path, fault):
    (tmp_path / "jobs").mkdir()
    (tmp_path / "jobs" / "cache.db").write_bytes(b"garbage " * 1000 * (fault == "cache.db"))
    processes = "1" if fault == "cache.db" else "many"
    result = subprocess.run(
        [sys.executable, *(argument.format(port=0) for argument in SERVE)],
        env=os.environ | {"IDMA_DATA_DIR": str(tmp_path), "WEB_CONCURRENCY": processes},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert fault in result.stderr


@pytest.mark.long
def test_the_server_for_other_systems_runs_jobs_without_forking(start, store):
    script = (
        "import socket; from idma_core.cli.serve import run_threaded; "
        "run_threaded(socket.create_server(('127.0.0.1', {port})))"
    )
    job, server = queue(store, 2), start(["-c", script])
    wait_for(lambda: store.get(job.id).status == "done" and health(server)[0] == 200)
    server.terminate()
    wait_for(lambda: not session(server))
