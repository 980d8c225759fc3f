"""Joins the store to the scheduler: takes up queued jobs, checkpoints them, drops cancelled ones.

All that it needs is in the store, so a new dispatcher carries on where a killed one stopped.
"""

import logging
from concurrent.futures import Executor
from contextlib import suppress

from .kinds import KINDS
from .limits import OUT_OF_TIME
from .scheduler import JobError, Run, Scheduler
from .store import JobStore, StorageError

POLL_SECONDS = 0.1

log = logging.getLogger(__name__)


class Dispatcher:
    def __init__(self, store: JobStore, executor: Executor, workers: int) -> None:
        self._store = store
        self._workers = workers
        self._scheduler = Scheduler(executor, workers)
        self._runs: dict[str, Run] = {}
        self._started: set[str] = set()
        self._unrecorded: dict[str, str] = {}  # failures that the disk had no room for
        self._warming = [executor.submit(warm_up, worker) for worker in range(workers)]
        store.report_workers(workers, compiling=True)

    def step(self) -> None:
        """One round, which takes up to `POLL_SECONDS`."""
        if self._warming and all(future.done() for future in self._warming):
            self._warming = []
            self._store.report_workers(self._workers, compiling=False)
        self._follow_queue()
        for run in self._scheduler.fill(list(self._runs.values())):
            if run.id not in self._started:
                self._started.add(run.id)
                self._record(run.id, status="running")
        for run in self._scheduler.collect(POLL_SECONDS):
            if self._runs.get(run.id) is run:
                self._checkpoint(run)

    def _follow_queue(self) -> None:
        self._store.keep_reserve()
        for job_id, error in list(self._unrecorded.items()):
            with suppress(StorageError):
                self._store.update(job_id, status="failed", error=error)
                del self._unrecorded[job_id]
        queued = [id_ for id_ in self._store.queued_ids() if id_ not in self._unrecorded]
        runs = (self._runs.get(id_) or self._resume(id_) for id_ in queued)
        self._runs = {run.id: run for run in runs if run}
        self._started &= self._runs.keys()

    def _resume(self, job_id: str) -> Run | None:
        job = self._store.get(job_id)
        if job is None or not job.active:
            self._record(job_id)  # takes it off the queue
            return None
        try:
            work = self._store.open(job)
        except Exception as error:
            log.exception("Job %s cannot be resumed", job_id)
            self._record(job_id, status="failed", error=f"its record is unusable ({error})")
            return None
        run = Run(work, job.id, job.owner, job.estimated_seconds, job.worker_seconds)
        if run.ended:
            self._checkpoint(run)
        return run

    def _record(self, job_id: str, **changes: object) -> None:
        """A job that cannot be saved fails, and keeps its last checkpoint. The others go on."""
        try:
            self._store.update(job_id, **changes)
        except StorageError as error:
            self._store.release_reserve()
            self._unrecorded[job_id] = error.message

    def _checkpoint(self, run: Run) -> None:
        if run.worker_seconds >= self._store.limits.job_seconds and not run.ended:
            run.error = JobError(OUT_OF_TIME.format(self._store.limits.job_seconds))
        self._record(
            run.id,
            state=run.work.checkpoint(),
            progress=run.work.progress(),
            worker_seconds=run.worker_seconds,
            status="failed" if run.error else "done" if run.ended else "running",
            error=str(run.error or ""),
        )


def warm_up(worker: int) -> None:
    """Every other worker goes backwards, so that each finds some kernels already compiled."""
    for kind in list(KINDS.values())[:: -1 if worker % 2 else 1]:
        kind.warm_up()
