import pickle
import sqlite3
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from diskcache.core import MODE_PICKLE

from idma_core.errors import InputError
from idma_core.jobs import store as store_module
from idma_core.jobs.lock import dispatcher_lock, is_locked
from idma_core.jobs.store import JobStore


def test_a_job_outlives_the_store_that_queued_it(store, submit):
    first, second = submit(), submit()
    reopened = JobStore(store.folder)
    assert reopened.queued_ids() == [first.id, second.id]
    assert reopened.owned_by("ann") == [second, first]
    assert reopened.owned_by("bob") == []


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions")
def test_the_folder_is_private(store):
    assert stat.S_IMODE(store.folder.stat().st_mode) == 0o700


def test_only_the_owner_cancels_and_deletes(store, submit):
    job = submit()
    store.cancel(job.id, "bob")
    store.delete(job.id, "bob")
    assert store.get(job.id) == job
    store.cancel(job.id, "ann")
    assert (store.get(job.id).status, store.queued_ids()) == ("cancelled", [])
    store.delete(job.id, "ann")
    assert (store.get(job.id), store.owned_by("ann")) == (None, [])


def test_a_late_checkpoint_does_not_revive_a_cancelled_job(store, submit):
    job = submit()
    store.cancel(job.id, "ann")
    store.update(job.id, status="running", progress=0.5)
    assert store.get(job.id) == job.replace(status="cancelled")


def test_one_owner_cannot_fill_the_queue(submit):
    for _ in range(store_module.MAX_QUEUED_BY_OWNER):
        submit()
    with pytest.raises(InputError, match="cancel one"):
        submit()
    assert submit("bob").status == "queued"


def test_the_bound_holds_when_many_submit_at_once(store, submit, monkeypatch):
    monkeypatch.setattr(store_module, "MAX_QUEUED", 10)
    with ThreadPoolExecutor(8) as threads:
        attempts = [threads.submit(submit, str(owner)) for owner in range(24)]
    accepted = [attempt.result().id for attempt in attempts if not attempt.exception()]
    assert len(accepted) == 10
    assert sorted(store.queued_ids()) == sorted(accepted)
    assert all("queue is full" in str(a.exception()) for a in attempts if a.exception())


def test_unusable_settings_queue_nothing(store, submit):
    with pytest.raises(InputError, match="frames"):
        submit(frames=0)
    assert store.queued_ids() == []


def test_a_pickled_row_is_refused_even_if_it_holds_a_good_record(store, submit):
    job = submit()
    row = MODE_PICKLE, pickle.dumps(job.model_dump(mode="json")), f"job:{job.id}"
    with closing(sqlite3.connect(store.folder / "cache.db")) as database, database:
        database.execute("UPDATE Cache SET mode = ?, value = ? WHERE key = ?", row)
    (listed,) = store.owned_by("ann")
    assert (listed.status, listed.scenario) == ("failed", {})


def test_the_lock_admits_one_dispatcher_at_a_time(store):
    with dispatcher_lock(store.folder) as first, dispatcher_lock(store.folder) as second:
        assert (first, second, is_locked(store.folder)) == (True, False, True)
    assert not is_locked(store.folder)
