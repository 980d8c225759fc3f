"""Keeps a dispatcher process alive for as long as a web process lives.

The dispatcher runs the store's queued jobs, and holds a lock on its folder. Every web process
supervises. Whichever finds the lock free starts the dispatcher, so jobs run under any WSGI server,
with any number of processes.
"""

import atexit
import functools
import logging
import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Literal

from ...environment import jobs_folder, worker_count
from ..storage.lock import is_locked
from ..storage.store import JobStore

RETRY_SECONDS = 1.0
STOP_SECONDS = 10.0

WorkerState = Literal["stopped", "unreachable", "compiling", "ready"]

log = logging.getLogger(__name__)
_creation = threading.Lock()


@functools.cache
def _store_at(folder: Path, pid: int) -> JobStore:
    """One store for each folder and process: `pid` serves only as a key of the cache."""
    return JobStore(folder)


def local_store() -> JobStore:
    """This process's store, with nothing started."""
    return _store_at(jobs_folder(), os.getpid())


def served_store() -> JobStore:
    """This process's store. From the first call on, its jobs are being run."""
    with _creation:
        return _open_and_supervise(os.getpid())


def worker_state(store: JobStore, patience: float = 0.0) -> WorkerState:
    """What the workers are doing, after up to `patience` seconds for a dispatcher to start."""
    deadline = time.monotonic() + patience
    while not is_locked(store.folder):
        if time.monotonic() >= deadline:
            return "stopped"
        time.sleep(0.1)
    report = store.workers()
    if report.problem:
        return "unreachable"
    return "compiling" if report.compiling else "ready"


@functools.cache
def _open_and_supervise(pid: int) -> JobStore:
    """The store, with a supervisor started for it.

    It is cached by process id, since a forked child inherits the cache but not the thread.
    """
    store = local_store()
    supervisor = _Supervisor(store.folder, worker_count())
    supervisor.start()
    atexit.register(supervisor.stop)
    return store


class _Supervisor(threading.Thread):
    def __init__(self, folder: Path, workers: int) -> None:
        super().__init__(name="job-supervisor", daemon=True)
        self._folder = folder
        self._workers = workers
        self._stopping = threading.Event()
        self._launching = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def run(self) -> None:
        while not self._stopping.is_set():
            try:
                if not is_locked(self._folder):
                    self._run_dispatcher()
            except Exception:
                log.exception("The job dispatcher could not be started")
            self._stopping.wait(RETRY_SECONDS)

    def stop(self) -> None:
        """Return once the dispatcher and its workers are gone."""
        with self._launching:
            self._stopping.set()
            if self._process:
                self._process.terminate()
        self.join(STOP_SECONDS)

    def _run_dispatcher(self) -> None:
        with self._launching:
            if self._stopping.is_set():
                return
            process = self._process = _launch(self._folder, self._workers)
        with process:
            # The workers inherit this pipe, so it ends only when the last of them has.
            for line in process.stdout or ():
                log.warning("%s", line.decode(errors="replace").rstrip())
        if process.returncode and not self._stopping.is_set():
            log.error("The job dispatcher ended with status %d; restarting", process.returncode)


def _launch(folder: Path, workers: int) -> subprocess.Popen[bytes]:
    """Start the dispatcher, in a process group of its own.

    Ctrl-C then reaches only the web process, which stops it.
    """
    flags, group = 0, None
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    else:
        group = 0  # a new group, led by the child
    return subprocess.Popen(
        [sys.executable, "-m", "idma_core.jobs", str(folder), str(workers), str(os.getpid())],
        cwd=Path(__file__).parents[3],  # finds this very package, installed or not
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        creationflags=flags,
        process_group=group,
    )
