"""Sharing, on an executor whose tasks run at once and report a set cost."""

from concurrent.futures import BrokenExecutor, Future

import pytest

from idma_core.errors import InputError
from idma_core.jobs.running.fairness import QUICK_SECONDS, queue_positions
from idma_core.jobs.running.scheduler import MAX_CRASHES, JobError, Run, Scheduler
from idma_core.jobs.running.workers import Workers
from idma_core.jobs.work import Task


class Steps:
    """`count` independent tasks, each of which returns its cost or raises the next failure."""

    def __init__(self, count, seconds=1.0, failures=()):
        self.left, self.seconds, self.failures = list(range(count)), seconds, list(failures)
        self.count = count

    def progress(self):
        return 1 - len(self.left) / self.count

    def tasks(self):
        return (Task(step, self.step) for step in self.left)

    def step(self):
        if self.failures:
            raise self.failures.pop()
        return self.seconds

    def fold(self, key, result):
        self.left.remove(key)  # raises if a task ran twice


class Instant(Workers):
    def __init__(self, size):
        self.size = size

    def submit(self, timed, call):
        future = Future()
        try:
            future.set_result((None, call()))
        except Exception as error:
            future.set_exception(error)
        return future


def job(name, owner, count, seconds=1.0, failures=()):
    return Run(Steps(count, seconds, failures), name, owner, estimated_seconds=count * seconds)


def advance(scheduler, runs, rounds):
    for _ in range(rounds):
        scheduler.fill([run for run in runs if not run.ended])
        scheduler.collect(0)


def test_a_quick_job_overtakes_its_owners_long_sweep():
    scheduler, sweep, quick = Scheduler(Instant(1)), job("a", "ann", 1000), job("b", "ann", 5)
    advance(scheduler, [sweep], 100)
    advance(scheduler, [sweep, quick], 5)
    assert quick.ended
    assert sweep.worker_seconds == 100


def test_an_owners_long_jobs_run_in_arrival_order():
    runs = [job(name, "ann", 50) for name in "abc"]
    assert queue_positions(runs) == {"a": 0, "b": 1, "c": 2}
    advance(Scheduler(Instant(1)), runs, 60)
    assert [run.worker_seconds for run in runs] == [50, 10, 0]


def test_a_job_wrongly_thought_quick_goes_back_in_line():
    sweep, slow = job("a", "ann", 1000), job("b", "ann", 1000)
    slow.estimated_seconds = 1.0
    advance(Scheduler(Instant(1)), [sweep, slow], 200)
    assert slow.worker_seconds == QUICK_SECONDS


def test_owners_share_time_evenly_whatever_their_job_count_and_task_size():
    greedy = [job(name, "ann", 1000, seconds=3.0) for name in "abc"]
    modest = job("d", "bob", 10_000, seconds=0.25)
    advance(Scheduler(Instant(1)), [*greedy, modest], 2000)
    assert sum(run.worker_seconds for run in greedy) == pytest.approx(modest.worker_seconds, 0.1)


def test_a_spare_worker_goes_to_a_waiting_job():
    first, second = job("a", "ann", 1, seconds=100.0), job("b", "ann", 100)
    assert Scheduler(Instant(2)).fill([first, second]) == {first, second}


def test_a_lost_task_is_repeated_but_not_for_ever():
    unlucky = job("a", "ann", 2, failures=[BrokenExecutor()] * (MAX_CRASHES - 1))
    deadly = job("b", "ann", 2, failures=[BrokenExecutor()] * 100)
    advance(Scheduler(Instant(1)), [unlucky, deadly], 20)
    assert (unlucky.ended, unlucky.error) == (True, None)
    assert "worker died" in str(deadly.error)


@pytest.mark.parametrize(
    ("failure", "reported", "words"),
    [
        (InputError("length", "too short"), InputError, "length: too short"),
        (MemoryError(), JobError, "out of memory"),
        (KeyError("x"), JobError, "KeyError"),
    ],
)
def test_a_failure_ends_only_its_own_job(failure, reported, words):
    bad, good = job("a", "ann", 3, failures=[failure]), job("b", "ann", 3)
    advance(Scheduler(Instant(2)), [bad, good], 10)
    assert isinstance(bad.error, reported)
    assert words in str(bad.error)
    assert (good.ended, good.error) == (True, None)
