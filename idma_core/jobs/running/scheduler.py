"""Keeps an executor busy with the tasks of several jobs. Knows nothing of the store.

An owner is the browser that queued a job. A job is quick while its estimated CPU time and that used
so far are both below `QUICK_SECONDS`. A quick job is always due; an owner's long jobs fall due one
after another, and a job's position is the number that must end before it.
"""

import logging
import time
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...errors import InputError, KernelError
from ..work import Task, Work
from .fairness import QUICK_SECONDS, RecentUse, is_quick, queue_positions
from .workers import EXTRA, Workers

MAX_CRASHES = 3  # of workers on one task, at which its job fails
LONG_TASK_SECONDS = 0.7  # a younger task is expected to end at once

log = logging.getLogger(__name__)


class JobError(Exception):
    """A job cannot go on, for a reason other than its input."""


@dataclass(eq=False)
class Run:
    """A job in the scheduler's hands. `crashes` counts the workers lost to each task."""

    work: Work
    id: str = ""
    owner: str = ""
    estimated_seconds: float = 0.0
    worker_seconds: float = 0.0
    progress: float = 0.0  # the most that the work has reported, since its estimate can fall
    error: InputError | JobError | None = None
    crashes: Counter[Hashable] = field(default_factory=Counter)

    @property
    def ended(self) -> bool:
        return self.error is not None or next(self.work.tasks(), None) is None


class Started(NamedTuple):
    """A running task. An `extra` one is beyond the workers' number."""

    run: Run
    key: Hashable
    started_at: float
    extra: bool

    @property
    def age(self) -> float:
        return time.monotonic() - self.started_at


class Scheduler:
    """Hands out only as many tasks as there are workers, so that each free one is a fresh choice.

    While long tasks hold all of them, quick jobs get up to `EXTRA` more.
    """

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._running: dict[Future[tuple[Any, float]], Started] = {}
        self._use_by_owner = RecentUse()
        self._use_by_job = RecentUse()

    @property
    def running(self) -> list[Started]:
        return list(self._running.values())

    def fill(self, runs: Sequence[Run], allow_extra: bool = True) -> set[Run]:
        """Give each free worker a task from `runs` (in arrival order); return those chosen.

        A job that is not yet due still gets a worker that nobody else can use. A task whose job is
        no longer among `runs` is stopped, unless it ends by itself at once.
        """
        positions = queue_positions(runs)
        size = self._workers.size
        candidates = [run for run in runs if run.error is None]
        chosen = set()
        for future, task in list(self._running.items()):
            if task.run not in candidates and task.age > LONG_TASK_SECONDS:
                self._stop(future)
        while candidates and size:
            extra = len(self._running) >= size
            if extra:
                frees_soon = any(
                    task.age < LONG_TASK_SECONDS and not task.extra for task in self.running
                )
                if frees_soon or not allow_extra:
                    break
                busy = [task.run for task in self.running]
                candidates = [run for run in candidates if is_quick(run) and run not in busy]
            run = min(
                candidates, key=lambda run: (positions[run.id], *self._priority(run)), default=None
            )
            if run is None:
                break
            if (next_task := self._next_task(run)) and self._make_room(run, size):
                future = self._workers.submit(_timed, next_task.call)
                self._running[future] = Started(run, next_task.key, time.monotonic(), extra)
                chosen.add(run)
            else:
                candidates.remove(run)
        return chosen

    def collect(self, timeout: float) -> set[Run]:
        """Wait up to `timeout` seconds for tasks to end, fold them in, and return their jobs."""
        if not self._running:
            time.sleep(timeout)
        changed = set()
        for future in wait(self._running, timeout, FIRST_COMPLETED).done:
            task = self._running.pop(future)
            self._fold(task.run, task.key, future)
            changed.add(task.run)
        return changed

    def _make_room(self, run: Run, size: int) -> bool:
        """Whether `run` can start a task, if need be by stopping an extra one.

        An extra task makes way once it has run for twice as long as all of `run` should take, and
        for twice `LONG_TASK_SECONDS`.
        """
        if len(self._running) < size + EXTRA:
            return True
        allowed_seconds = max(2 * run.estimated_seconds, 2 * LONG_TASK_SECONDS)
        overdue = [
            future
            for future, task in self._running.items()
            if task.extra and task.age > allowed_seconds
        ]
        if not overdue:
            return False
        self._running[overdue[-1]].run.estimated_seconds = QUICK_SECONDS  # it is quick no longer
        self._stop(overdue[-1])
        return True

    def _stop(self, future: Future[Any]) -> None:
        task = self._running.pop(future)
        self._use_by_owner.charge(task.run.owner, task.age)
        self._workers.abandon(future)

    def _priority(self, run: Run) -> tuple[float, ...]:
        """A sort key: new quick jobs first, then the least served owner, then that owner's job."""
        busy = [task.run for task in self.running]
        is_new_and_quick = is_quick(run) and run.worker_seconds == 0 and run not in busy
        return (
            not is_new_and_quick,
            sum(other.owner == run.owner for other in busy),
            self._use_by_owner[run.owner],
            busy.count(run),
            self._use_by_job[run.id],
        )

    def _next_task(self, run: Run) -> Task | None:
        taken = {task.key for task in self.running if task.run is run}
        return next((task for task in run.work.tasks() if task.key not in taken), None)

    def _fold(self, run: Run, key: Hashable, future: Future[tuple[Any, float]]) -> None:
        try:
            result, seconds = future.result()
            run.worker_seconds += seconds
            self._use_by_owner.charge(run.owner, seconds)
            self._use_by_job.charge(run.id, seconds)
            run.work.fold(key, result)
            run.progress = max(run.progress, run.work.progress())
        except BrokenExecutor:
            run.crashes[key] += 1
            if run.crashes[key] >= MAX_CRASHES:
                run.error = JobError(
                    f"a worker died {MAX_CRASHES} times on the same step, for lack of memory or "
                    "because the cluster went away; try a smaller job"
                )
        except InputError as error:
            run.error = error
        except KernelError as error:
            run.error = JobError(str(error))
        except MemoryError:
            run.error = JobError("a worker ran out of memory; try a smaller job")
        except Exception as error:
            log.exception("A task failed")
            run.error = JobError(f"an internal error stopped it ({type(error).__name__}: {error})")


def _timed(call: Callable[[], Any]) -> tuple[Any, float]:
    """The call's result, and the CPU seconds that it took."""
    start = time.process_time()
    return call(), time.process_time() - start
