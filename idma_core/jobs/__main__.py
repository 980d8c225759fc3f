"""The dispatcher process, as `supervisor` starts it: `python -m idma_core.jobs FOLDER WORKERS`.

It runs until its standard input closes, which also happens when its parent is killed.
"""

import os
import signal
import sys
import threading
from pathlib import Path

from .dispatcher import Dispatcher
from .executors import open_workers
from .lock import dispatcher_lock
from .store import JobStore

NICENESS = 10


def main(folder: Path, workers: int) -> None:
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    threading.Thread(target=_stop_at_end_of_input, args=(stop,), daemon=True).start()
    store = JobStore(folder)
    with dispatcher_lock(folder) as ours:
        if not ours:
            return
        if sys.platform != "win32":
            os.nice(NICENESS)  # the workers inherit it, so the pages come first
        with open_workers(workers) as pool:
            dispatcher = Dispatcher(store, pool, pool.size)
            while pool.usable and not stop.is_set():  # the supervisor reconnects
                dispatcher.step()


def _stop_at_end_of_input(stop: threading.Event) -> None:
    os.read(sys.stdin.fileno(), 1)
    stop.set()


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
