"""What the web process says of the workers while their dispatcher starts."""

import psutil
import pytest

from idma_core.jobs import __main__ as dispatcher_process
from idma_core.jobs import worker_state
from idma_core.jobs.storage.lock import dispatcher_lock
from idma_core.jobs.storage.record import WorkerReport
from idma_core.jobs.storage.store import JobStore


def test_workers_are_not_ready_before_their_first_report(tmp_path):
    store = JobStore(tmp_path)
    assert worker_state(store) == "stopped"
    with dispatcher_lock(store.folder):
        assert worker_state(store) == "compiling"
        store.report_workers(WorkerReport(count=2))
        assert worker_state(store) == "ready"


def test_a_new_dispatcher_withdraws_the_report_of_the_last(tmp_path, monkeypatch):
    store, seen = JobStore(tmp_path), []
    store.report_workers(WorkerReport(count=2, running=("a job",)))

    def look_and_stop(count):
        seen.append((worker_state(store), store.workers().running))
        raise SystemExit

    monkeypatch.setattr(dispatcher_process, "open_workers", look_and_stop)
    monkeypatch.setattr(dispatcher_process, "niceness", lambda: 0)
    monkeypatch.setattr(dispatcher_process.signal, "signal", lambda *_: None)
    with pytest.raises(SystemExit):
        dispatcher_process.main(store.folder, 2, psutil.Process())
    assert seen == [("compiling", ())]
