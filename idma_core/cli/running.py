"""Run a job in the foreground, and say how it goes."""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..environment import worker_count
from .output import remark

if TYPE_CHECKING:
    from ..jobs.work import Work

INTERRUPTED = 130
_QUIET_SECONDS = 3.0


def run(work: "Work", news: Callable[[], str], workers: int | None, scheduler: str | None) -> int:
    """The exit status. After Ctrl-C or a failure, the work holds its results so far."""
    from ..jobs.running.foreground import run_to_end
    from ..jobs.running.scheduler import JobError

    said, due = "", 0.0

    def report() -> None:
        nonlocal said, due
        if time.monotonic() >= due and work.progress() < 1 and (text := news()) not in ("", said):
            remark(f"{work.progress():4.0%}  {text}")
            said, due = text, time.monotonic() + _QUIET_SECONDS

    try:
        run_to_end(work, worker_count(workers), report, scheduler)
    except KeyboardInterrupt:
        remark("\nInterrupted. This is the result so far.")
        return INTERRUPTED
    except JobError as error:
        remark(f"\nError: {error}. This is the result so far.")
        return 1
    return 0
