"""Joins the store to the scheduler: takes up queued jobs, checkpoints them, drops cancelled ones.

All that it needs is in the store, so a new dispatcher carries on where a killed one stopped. A
`Run` is a job in the scheduler's hands. The kernels are the functions that numba must compile.
"""

import logging
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from ..storage.record import WorkerReport
from ..storage.records import StorageError
from ..storage.store import JobStore
from ..work import Json, SharesParts
from .scheduler import JobError, Run, Scheduler
from .warm_up import LATER_KERNELS, warm_up
from .workers import Workers

POLL_SECONDS = 0.1
_GRACE_SECONDS = 1  # by which a running task may take its job past the time limit

log = logging.getLogger(__name__)


class Dispatcher:
    def __init__(self, store: JobStore, workers: Workers) -> None:
        self._store = store
        self._workers = workers
        self._scheduler = Scheduler(workers)
        self._runs: dict[str, Run] = {}
        self._settings: dict[str, Json] = {}  # under which each run was taken up
        self._started: set[str] = set()
        self._unrecorded: dict[str, str] = {}  # failures that the disk had no room for
        self._warming = workers.warm(warm_up)
        self._later_kernels = iter(LATER_KERNELS)  # compiled when the workers are idle
        self._idle_task: Future[Any] | None = None
        self._reported: WorkerReport | None = None
        self._report()

    def step(self) -> None:
        """One round, which takes up to `POLL_SECONDS`."""
        self._warming = [future for future in self._warming if not future.done()]
        self._follow_queue()
        self._end_overdue_jobs()
        # Until the kernels are there, every task would be long, and compile them once more.
        allow_extra = not self._warming  # tasks beyond the number of workers, for quick jobs
        for run in self._scheduler.fill(list(self._runs.values()), allow_extra):
            if run.id not in self._started:
                self._started.add(run.id)
                self._record(run.id, status="running")
        if not self._warming:
            self._prepare_more()
        self._report()
        for run in self._scheduler.collect(POLL_SECONDS):
            if self._runs.get(run.id) is run:
                self._checkpoint(run)

    def _end_overdue_jobs(self) -> None:
        """Fail the jobs that pass the time limit in the middle of a task."""
        allowed_seconds = self._store.limits.job_seconds + _GRACE_SECONDS
        for task in self._scheduler.running:
            is_current = self._runs.get(task.run.id) is task.run
            if is_current and task.run.worker_seconds + task.age > allowed_seconds:
                task.run.worker_seconds += task.age
                self._checkpoint(task.run)

    def _prepare_more(self) -> None:
        """Keep a spare worker ready, and compile one more kernel if there is nothing else to do."""
        self._workers.keep_spare()
        is_idle = not self._runs and (self._idle_task is None or self._idle_task.done())
        if is_idle and self._workers.size and (call := next(self._later_kernels, None)):
            self._idle_task = self._workers.submit(call)

    def _report(self) -> None:
        report = WorkerReport(
            count=self._workers.size,
            compiling=bool(self._warming),
            problem=self._workers.problem,
            running=tuple(sorted({task.run.id for task in self._scheduler.running})),
        )
        if report != self._reported:
            self._store.report_workers(report)
            self._reported = report

    def _follow_queue(self) -> None:
        """Make the runs those of the store's queue, and record the failures that are still owed."""
        self._store.keep_reserve()  # disk space for recording that the disk is full
        self._store.drop_unwanted()  # shared jobs that no page waits for
        for job_id, error in list(self._unrecorded.items()):
            with suppress(StorageError):
                self._store.update(job_id, status="failed", error=error)
                del self._unrecorded[job_id]
        queued = [job_id for job_id in self._store.queued_ids() if job_id not in self._unrecorded]
        runs = (self._runs.get(job_id) or self._resume(job_id) for job_id in queued)
        self._runs = {run.id: run for run in runs if run}
        self._settings = {job_id: self._settings[job_id] for job_id in self._runs}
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
        run = Run(work, job.id, job.owner, job.estimated_seconds, job.worker_seconds, job.progress)
        self._settings[job_id] = job.settings
        if run.ended:
            self._checkpoint(run)
            return None
        return run

    def _record(self, job_id: str, **changes: object) -> None:
        """Save changes to a job. One that cannot be saved fails, and keeps its last checkpoint."""
        try:
            self._store.update(job_id, **changes)
        except StorageError as error:
            self._store.release_reserve()
            self._unrecorded[job_id] = error.message

    def _checkpoint(self, run: Run) -> None:
        """Save the run, or drop it if its job has been queued again under other settings.

        A job that is cancelled and extended between two polls is never seen to leave the queue.
        The next poll takes it up afresh, from its last checkpoint.
        """
        job = self._store.get(run.id)
        if job and job.settings != self._settings[run.id]:
            self._runs.pop(run.id, None)
            self._started.discard(run.id)
            return
        if run.worker_seconds >= self._store.limits.job_seconds and not run.ended:
            run.error = JobError(self._store.limits.out_of_time())
        if run.error:
            status = "failed"
        elif run.ended:
            status = "done"
        else:
            status = "running"
        if isinstance(run.work, SharesParts):  # such as a sweep, whose points pages ask for too
            for request, state in run.work.finished_parts():
                self._store.keep_part(request, state)
        self._record(
            run.id,
            state=run.work.checkpoint(),
            progress=1.0 if status == "done" else run.progress,
            worker_seconds=run.worker_seconds,
            status=status,
            error=str(run.error or ""),
        )
