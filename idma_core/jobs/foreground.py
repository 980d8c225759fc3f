"""One job run to its end by the caller, on the queue's scheduler but with no store."""

from collections.abc import Callable

from .executors import open_workers
from .scheduler import Run, Scheduler
from .work import Work


def run_to_end(
    work: Work,
    workers: int,
    on_progress: Callable[[], None] = lambda: None,
    address: str | None = None,
) -> None:
    """Advance `work` until it is done. Raises `InputError` or `JobError` if it fails."""
    run = Run(work)
    with open_workers(workers, address) as pool:
        scheduler = Scheduler(pool, pool.size)
        while not run.ended:
            scheduler.fill([run])
            if scheduler.collect(timeout=0.2):
                on_progress()
    if run.error:
        raise run.error
