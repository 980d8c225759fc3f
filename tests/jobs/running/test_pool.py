import os
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor

import psutil
import pytest

from idma_core.environment import worker_count
from idma_core.errors import InputError
from idma_core.jobs.running.pool import WorkerPool
from idma_core.jobs.running.workers import EXTRA


def test_a_killed_worker_is_replaced_and_fails_only_its_own_task():
    with WorkerPool(2) as pool:
        innocent, fatal = pool.submit(time.sleep, 1), pool.submit(os._exit, 1)
        with pytest.raises(BrokenExecutor):
            fatal.result()
        assert innocent.result() is None
        assert [task.result() for task in [pool.submit(pow, 2, k) for k in (3, 4)]] == [8, 16]


def test_an_abandoned_task_is_killed():
    with WorkerPool(1) as pool:
        worker = pool.submit(os.getpid).result()
        pool.abandon(endless := pool.submit(time.sleep, 600))
        assert isinstance(endless.exception(60), BrokenExecutor)
        pool.submit(os.getpid).result()  # the future fails a moment before its process is reaped
        assert not psutil.pid_exists(worker)


def test_an_abandoned_task_that_ends_in_time_keeps_its_process(monkeypatch, tmp_path):
    monkeypatch.setattr("idma_core.jobs.running.pool._GRACE_SECONDS", 600)
    os.mkfifo(pipe := tmp_path / "pipe")
    with WorkerPool(1) as pool:
        worker = pool.submit(os.getpid).result()
        pool.abandon(waiting := pool.submit(pipe.read_text))
        pipe.write_text("end")
        assert waiting.result(60) == "end"
        assert pool.submit(os.getpid).result() == worker


def test_no_task_waits_for_an_abandoned_one(monkeypatch):
    monkeypatch.setattr("idma_core.jobs.running.pool._GRACE_SECONDS", 600)
    with WorkerPool(1) as pool:
        for task in [pool.submit(time.sleep, 600) for _process in range(1 + EXTRA + 1)]:
            pool.abandon(task)
        assert pool.submit(pow, 2, 3).result(60) == 8


def test_workers_get_one_thread_and_end_with_the_pool(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "4")
    with WorkerPool(1) as pool:
        assert pool.submit(os.getenv, "OPENBLAS_NUM_THREADS").result() == "1"
        worker = pool.submit(os.getpid).result()
        pool.submit(time.sleep, 600)
    assert not psutil.pid_exists(worker)
    assert os.environ["OPENBLAS_NUM_THREADS"] == "4"


def test_a_busy_worker_ends_when_its_parent_is_killed():
    script = (
        "import os, time; from idma_core.jobs.running.pool import WorkerPool; "
        "pool = WorkerPool(1); "
        "print(pool.submit(os.getpid).result(), flush=True); pool.submit(time.sleep, 600).result()"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as parent:
        assert psutil.Process(int(parent.stdout.readline())).ppid() == parent.pid
        parent.kill()
        # The worker holds the other end of this pipe for as long as it lives.
        assert parent.communicate(timeout=60)[0] == b""


@pytest.mark.parametrize("text", ["0", "two", "-1", "1.5", "100000"])
def test_an_unusable_worker_count_is_named(monkeypatch, text):
    monkeypatch.setenv("IDMA_WORKERS", text)
    with pytest.raises(InputError, match=f"IDMA_WORKERS.*'{text}'"):
        worker_count()
    assert worker_count(3) == 3
