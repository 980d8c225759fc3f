"""One job run to its end by the caller, on the queue's scheduler but with no store."""

import time
from collections.abc import Callable

from ...errors import InputError
from ..work import Work
from .executors import open_workers
from .scheduler import JobError, Run, Scheduler

_DOWNTIME_SECONDS = 30  # for which a cluster may be unreachable
_START_SECONDS = 5  # within which it must first answer
_POLL_SECONDS = 0.2


def run_to_end(
    work: Work,
    workers: int,
    on_progress: Callable[[], None] = lambda: None,
    address: str | None = None,
) -> None:
    """Advance `work` until it is done. Raises `InputError` or `JobError` if it fails.

    It runs on the Dask cluster that `address` or `IDMA_SCHEDULER` names, or else on `workers` local
    processes.
    """
    run = Run(work)
    with open_workers(workers, address) as pool:
        scheduler = Scheduler(pool)
        deadline = time.monotonic() + _START_SECONDS
        while not run.ended:
            if not pool.problem:
                deadline = time.monotonic() + _DOWNTIME_SECONDS
            elif time.monotonic() > deadline:
                if run.worker_seconds:
                    raise JobError(pool.problem)
                raise InputError("scheduler", pool.problem)
            scheduler.fill([run])
            if scheduler.collect(timeout=_POLL_SECONDS):
                on_progress()
    if run.error:
        raise run.error
