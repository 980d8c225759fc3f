from concurrent.futures import ThreadPoolExecutor

import pytest

from idma_core import InputError
from idma_core.environment import Limits
from idma_core.jobs.kinds import simulation
from idma_core.jobs.kinds.simulation import SimulationJob
from idma_core.jobs.running.dispatcher import Dispatcher
from idma_core.jobs.running.workers import Workers
from idma_core.scenario import Scenario
from idma_core.simulation import PointTally, SimulationSettings, run_frames


@pytest.fixture(autouse=True)
def one_frame_a_chunk(monkeypatch):
    monkeypatch.setattr(simulation, "CHUNK_SECONDS", 0.0)


class OneThread(ThreadPoolExecutor, Workers):
    size = 1

    def warm(self, prepare):
        return []

    def abandon(self, future):
        pass


def dispatch(store, until):
    with OneThread(1) as workers:
        dispatcher = Dispatcher(store, workers)
        while not until():
            dispatcher.step()


def counts(points):
    return [{key: p[key] for key in p if key != "cpu_seconds"} for p in points]


def uncut_counts(job):
    """Every frame of a point in one call, with no queue."""
    scenario, settings = Scenario.parse(job.scenario), SimulationSettings.parse(job.settings)
    return counts(
        PointTally.empty(scenario, snr_db)
        .add(run_frames(scenario, settings, point, 0, settings.frames), settings)
        .model_dump(mode="json")
        for point, snr_db in enumerate(settings.snr_db)
    )


def test_a_job_resumed_by_a_new_dispatcher_counts_as_an_uncut_run(store, submit):
    job = submit(frame_errors=4)
    dispatch(store, until=lambda: store.get(job.id).progress > 0.3)
    assert store.get(job.id).status == "running"
    dispatch(store, until=lambda: not store.queued_ids())
    done = store.get(job.id)
    assert (done.status, done.progress) == ("done", 1.0)
    assert [point["frames"] for point in done.state["points"]] == [4, 6]
    assert counts(done.state["points"]) == uncut_counts(job)


def test_chunks_may_finish_in_any_order(submit):
    job = submit(frame_errors=4)
    work = SimulationJob(Scenario.parse(job.scenario), job.settings)
    for task in reversed(list(work.tasks())):
        work.fold(task.key, task.call())
    assert list(work.tasks()) == []
    assert counts(work.checkpoint()["points"]) == uncut_counts(job)


def test_cancelling_keeps_the_counts_and_frees_the_worker(store, submit):
    long, later = submit(frames=100_000), submit()

    def cancel_once_started():
        if store.get(long.id).progress > 0:
            store.cancel(long.id, "ann")
        return not store.queued_ids()

    dispatch(store, until=cancel_once_started)
    assert [store.get(job.id).status for job in (long, later)] == ["cancelled", "done"]
    assert sum(point["frames"] for point in store.get(long.id).state["points"]) == 1


def test_a_damaged_job_fails_and_spares_the_rest(store, submit):
    damaged, sound = submit(), submit()
    store.update(damaged.id, state={"points": [{"frames": "many"}]})
    dispatch(store, until=lambda: not store.queued_ids())
    assert [store.get(job.id).status for job in (damaged, sound)] == ["failed", "done"]
    assert "record is unusable" in store.get(damaged.id).error


def test_an_extended_run_counts_as_one_that_was_long_from_the_start(store, submit):
    job = submit(frame_errors=2)
    dispatch(store, until=lambda: not store.queued_ids())
    ended = SimulationJob(Scenario.parse(job.scenario), job.settings, store.get(job.id).state)
    settings = ended.extended(3).model_dump(mode="json")
    with pytest.raises(InputError, match="only the browser"):
        store.requeue(job.id, "bob", settings)
    store.requeue(job.id, "ann", settings)
    dispatch(store, until=lambda: not store.queued_ids())
    done = store.get(job.id)
    assert [point["frames"] for point in done.state["points"]] == [9, 9]
    assert counts(done.state["points"]) == uncut_counts(done)


def test_a_job_that_fills_the_disk_fails_and_spares_the_rest(store, submit, monkeypatch):
    """SQLite's page limit raises the very error of a full disk. The reserve is 30 more pages."""
    greedy = submit(snr_db=[0.5] * 60, iterations=200, frames=1)
    modest = submit(snr_db=[20.0], frames=1, owner="bob")
    ((pages,),) = store._table.execute("PRAGMA page_count")
    store._table.execute(f"PRAGMA max_page_count = {pages + 12}")
    lifted = f"PRAGMA max_page_count = {pages + 42}"
    monkeypatch.setattr(store, "release_reserve", lambda: store._table.execute(lifted))
    dispatch(store, until=lambda: not store.queued_ids())
    assert [store.get(job.id).status for job in (greedy, modest)] == ["failed", "done"]
    assert "disk is full" in store.get(greedy.id).error
    assert store.get(greedy.id).state["points"][0]["frames"] == 1
    with pytest.raises(InputError, match="disk is full"):
        for _ in range(8):
            submit(snr_db=[0.5] * 200)


def test_a_damaged_queue_is_worked_out_again_from_the_records(store, submit):
    job = submit()
    store._table.execute("UPDATE Cache SET value = '[oops' WHERE key IN ('queue', 'owner:ann')")
    dispatch(store, until=lambda: not store.queued_ids())
    assert [(own.id, own.status) for own in store.owned_by("ann")] == [(job.id, "done")]


def test_a_job_stops_at_the_servers_time_limit_and_keeps_its_counts(store, submit):
    store.limits = Limits(job_seconds=1)
    job = submit(frames=10**8)
    dispatch(store, until=lambda: not store.queued_ids())
    stopped = store.get(job.id)
    assert "1 s of CPU time" in stopped.error
    assert stopped.state["points"][0]["frames"] > 0


@pytest.mark.parametrize("is_last_task_out", [False, True])
def test_a_job_cancelled_and_extended_between_two_polls_takes_its_new_settings(
    store, submit, monkeypatch, is_last_task_out
):
    job = submit(snr_db=[9.0], frames=2)

    def extend():
        store.cancel(job.id, "ann")
        store.requeue(job.id, "ann", job.settings | {"frames": 4})

    with OneThread(1) as workers:
        dispatcher = Dispatcher(store, workers)
        while not store.get(job.id).progress:
            dispatcher.step()
        if is_last_task_out:
            hand_out = workers.submit

            def extend_and_hand_out(*call):
                monkeypatch.setattr(workers, "submit", hand_out)
                extend()
                return hand_out(*call)

            monkeypatch.setattr(workers, "submit", extend_and_hand_out)
        else:
            extend()
        while store.queued_ids():
            dispatcher.step()
    done = store.get(job.id)
    assert (done.status, done.state["points"][0]["frames"]) == ("done", 4)
    assert counts(done.state["points"]) == uncut_counts(done)
