"""Keeps an executor busy with the tasks of several jobs. Knows nothing of the store."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from .fairness import RecentUse, queue_positions
from .work import Task, Work

MAX_CRASHES = 3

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
    error: InputError | JobError | None = None
    crashes: Counter[Hashable] = field(default_factory=Counter)

    @property
    def ended(self) -> bool:
        return self.error is not None or next(self.work.tasks(), None) is None


class Scheduler:
    """Hands out at most `slots` tasks at a time, so that every free worker is a fresh choice."""

    def __init__(self, executor: Executor, slots: int) -> None:
        self._executor = executor
        self._slots = slots
        self._running: dict[Future[tuple[Any, float]], tuple[Run, Hashable]] = {}
        self._use_by_owner = RecentUse()
        self._use_by_job = RecentUse()

    def fill(self, runs: Sequence[Run]) -> set[Run]:
        """Give each free worker a task from `runs` (in arrival order); return those chosen.

        A job that is not yet due still gets a worker that nobody else can use.
        """
        positions = queue_positions(runs)
        candidates = [run for run in runs if run.error is None]
        chosen = set()
        while candidates and len(self._running) < self._slots:
            run = min(candidates, key=lambda run: (positions[run.id], *self._load(run)))
            if task := self._next_task(run):
                self._running[self._executor.submit(_timed, task.call)] = run, task.key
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
            run, key = self._running.pop(future)
            self._fold(run, key, future)
            changed.add(run)
        return changed

    def _load(self, run: Run) -> tuple[float, ...]:
        busy = [other for other, _ in self._running.values()]
        return (
            sum(other.owner == run.owner for other in busy),
            self._use_by_owner[run.owner],
            busy.count(run),
            self._use_by_job[run.id],
        )

    def _next_task(self, run: Run) -> Task | None:
        taken = {key for other, key in self._running.values() if other is run}
        return next((task for task in run.work.tasks() if task.key not in taken), None)

    def _fold(self, run: Run, key: Hashable, future: Future[tuple[Any, float]]) -> None:
        try:
            result, seconds = future.result()
            run.worker_seconds += seconds
            self._use_by_owner.charge(run.owner, seconds)
            self._use_by_job.charge(run.id, seconds)
            run.work.fold(key, result)
        except BrokenExecutor:
            run.crashes[key] += 1
            if run.crashes[key] >= MAX_CRASHES:
                run.error = JobError(
                    f"a worker died {MAX_CRASHES} times on the same step, for lack of memory or "
                    "because the cluster went away; try a smaller job"
                )
        except InputError as error:
            run.error = error
        except MemoryError:
            run.error = JobError("a worker ran out of memory; try a smaller job")
        except Exception as error:
            log.exception("A task failed")
            run.error = JobError(f"an internal error stopped it ({type(error).__name__}: {error})")


def _timed(call: Callable[[], Any]) -> tuple[Any, float]:
    start = time.process_time()
    return call(), time.process_time() - start
