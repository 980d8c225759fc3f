"""Real worker processes, with tasks that would run for ten minutes."""

import time
from functools import partial

import pytest

from idma_core import load_preset
from idma_core.environment import Limits
from idma_core.jobs.kinds.table import KINDS
from idma_core.jobs.running import dispatcher
from idma_core.jobs.running.dispatcher import Dispatcher
from idma_core.jobs.running.pool import WorkerPool
from idma_core.jobs.work import Task


class Nap:
    def __init__(self, scenario, settings, state=None):
        self.seconds, self.done = settings["seconds"], bool(state)

    def tasks(self):
        return iter([] if self.done else [Task(0, partial(time.sleep, self.seconds))])

    def fold(self, key, result):
        self.done = True

    def checkpoint(self):
        return {"done": True} if self.done else {}

    def progress(self):
        return float(self.done)

    def estimated_seconds(self):
        return self.seconds


@pytest.fixture
def run(store, monkeypatch):
    """Queue a nap and step until it runs, or step until a condition holds."""
    monkeypatch.setitem(KINDS, "nap", Nap)
    monkeypatch.setattr(dispatcher, "warm_up", int)
    monkeypatch.setattr(dispatcher, "LATER_KERNELS", ())
    with WorkerPool(1) as pool:
        steps = Dispatcher(store, pool)

        def until(condition):
            deadline = time.monotonic() + 120
            while not condition():
                assert time.monotonic() < deadline
                steps.step()

        until(lambda: not store.workers().compiling)
        yield until


def nap(store, seconds, owner="ann"):
    return store.submit("nap", load_preset("two-users"), {"seconds": seconds}, owner, "Nap").id


def test_cancel_stops_a_running_task_and_the_next_long_job_starts(store, run):
    first = nap(store, 600)
    run(lambda: store.workers().running == (first,))
    second = nap(store, 600, "bob")
    store.cancel(first, "ann")
    run(lambda: store.workers().running == (second,))


def test_a_quick_job_runs_beside_a_long_task(store, run):
    long = nap(store, 600)
    run(lambda: store.workers().running == (long,))
    quick = nap(store, 0.01, "bob")
    run(lambda: store.get(quick).status == "done")
    assert store.get(long).status == "running"


def test_the_time_limit_holds_within_a_task(store, run):
    store.limits = Limits(job_seconds=1)
    job = nap(store, 600)
    run(lambda: not store.get(job).active and not store.workers().running)
    assert "1 s of CPU time" in store.get(job).error
