import pickle
import sqlite3
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import pytest

from idma_core import InputError, load_preset
from idma_core.environment import Limits
from idma_core.jobs.storage import store as store_module
from idma_core.jobs.storage.lock import dispatcher_lock, is_locked
from idma_core.jobs.storage.store import JobStore
from idma_core.simulation import simulated_matrix

MODE_PICKLE = 4  # how diskcache marks a pickled row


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
    for _ in range(Limits().queued_each):
        submit()
    with pytest.raises(InputError, match="cancel one"):
        submit()
    assert submit("bob").status == "queued"


def test_the_bound_holds_when_many_submit_at_once(store, submit):
    store.limits = Limits(queued=10)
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


def test_limits_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("IDMA_MAX_JOB_SECONDS", "1e3")
    assert Limits.from_environment() == Limits(job_seconds=1000)
    monkeypatch.setenv("IDMA_MAX_QUEUED", "0")
    with pytest.raises(InputError, match="IDMA_MAX_QUEUED"):
        Limits.from_environment()


@pytest.mark.parametrize("limits", [Limits(kept_each=3), Limits(store_mb=1, queued_each=999)])
def test_a_full_store_refuses_and_drops_nothing(store, submit, limits):
    store.limits, kept = limits, []
    with pytest.raises(InputError, match="delete"):
        while len(kept) < 100:
            kept.append(submit(snr_db=[0.5] * 200))
    assert store.owned_by("ann") == kept[::-1]


def test_a_shared_result_is_queued_once_even_when_runs_fill_the_queue(store, submit):
    store.limits = Limits(queued=1)
    run, asked = submit(), ("verdict", load_preset("case-1"), {"interference": "gaussian"})
    first, second = store.share(*asked, "ann"), store.share(*asked, "bob")
    assert first == second
    assert (store.queued_ids(), store.owned_by("ann")) == ([run.id, first.id], [run])
    store.withdraw(first.id, "bob")
    assert store.get(first.id)
    store.withdraw(first.id, "ann")
    assert store.queued_ids() == [run.id]


def test_a_large_matrix_is_kept_once_and_named_by_its_hash(store, tmp_path):
    scenario = load_preset("two-users")
    scenario = scenario.with_codes([simulated_matrix(scenario, 0, 4000, 1)] * 2)
    small = store.matrices.by_reference(scenario)
    assert len(str(small)) < 600
    assert JobStore(store.folder).matrices.resolve(small) == scenario
    with pytest.raises(InputError, match="another server"):
        JobStore(tmp_path / "other").matrices.resolve(small)
    small["users"][0]["code"]["stored"] = "../matrices/" + small["users"][0]["code"]["stored"]
    with pytest.raises(InputError, match="another server"):
        store.matrices.resolve(small)


def test_a_verdict_that_nobody_asks_for_again_is_dropped(store, submit, monkeypatch):
    run, verdict = submit(), store.share("verdict", load_preset("case-1"), {}, "ann")
    store.drop_unwanted()
    assert store.queued_ids() == [run.id, verdict.id]
    monkeypatch.setattr(store_module, "WANTED_SECONDS", -1.0)
    store.drop_unwanted()
    assert (store.queued_ids(), store.get(verdict.id)) == ([run.id], None)


def test_a_measurement_outlasts_its_page_until_its_owner_asks_for_another(store, monkeypatch):
    now = [1000.0]
    monkeypatch.setattr(store_module, "time", SimpleNamespace(time=lambda: now[0]))
    first = store.share("required", load_preset("5g"), {}, "ann")
    now[0] += 60
    of_bob = store.share("required", load_preset("5g-8192"), {}, "bob")
    store.drop_unwanted()
    assert store.queued_ids() == [first.id, of_bob.id]
    second = store.share("required", load_preset("short-2048"), {}, "ann")
    store.drop_unwanted()
    assert store.queued_ids() == [of_bob.id, second.id]
    store.withdraw(second.id, "ann")
    assert store.queued_ids() == [of_bob.id]


def test_shared_results_make_way_at_the_stores_limit(store, submit):
    store.limits, run = Limits(store_mb=1), submit()
    for snr_db in range(30):
        job = store.share("verdict", load_preset("case-1").replace(snr_db=snr_db), {}, "ann")
        store.update(job.id, status="done", state={"result": "x" * 100_000})
    assert store._table.volume() < 1.3e6
    assert store.get(job.id) and store.get(run.id)


def test_a_truncated_matrix_is_named_and_repaired_by_another_upload(store):
    scenario = load_preset("two-users")
    scenario = scenario.with_codes([simulated_matrix(scenario, 0, 4000, 1)] * 2)
    small = store.matrices.by_reference(scenario)
    (file,) = (store.folder / "matrices").glob("*.matrix")
    file.write_text(file.read_text()[:1000])
    with pytest.raises(InputError, match="upload the file again"):
        store.matrices.resolve(small)
    store.matrices.by_reference(scenario)
    assert store.matrices.resolve(small) == scenario
