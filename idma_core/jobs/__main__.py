"""The dispatcher process: `python -m idma_core.jobs FOLDER WORKERS PARENT`.

It runs until it is terminated, or until the process `PARENT` has ended. It polls that process,
since on Windows a thread that waits on a pipe can hang the start of a worker.
"""

import os
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path

import psutil

from ..environment import niceness
from ..errors import InputError
from .running.dispatcher import Dispatcher
from .running.executors import open_workers
from .storage.lock import dispatcher_lock
from .storage.record import WorkerReport
from .storage.store import JobStore


def main(folder: Path, workers: int, parent: psutil.Process) -> None:
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    store = JobStore(folder)
    with dispatcher_lock(folder) as has_lock:
        if not has_lock:
            return
        store.report_workers(WorkerReport(compiling=True))  # replaces the last dispatcher's report
        if sys.platform != "win32":
            os.nice(niceness())  # the workers inherit it, so the pages come first
        with open_workers(workers) as pool:
            dispatcher = Dispatcher(store, pool)
            while not stop.is_set() and _is_alive(parent):
                dispatcher.step()


def _is_alive(process: psutil.Process) -> bool:
    return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


if __name__ == "__main__":
    try:
        with suppress(psutil.NoSuchProcess):
            main(Path(sys.argv[1]), int(sys.argv[2]), psutil.Process(int(sys.argv[3])))
    except InputError as error:
        sys.exit(f"Error: {error}")
