"""Run a job in the foreground, and say how it goes."""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..environment import worker_count
from .output import remark

if TYPE_CHECKING:
    from ..jobs.work import Work

INTERRUPTED = 130  # the shell's exit status for Ctrl-C: 128 + SIGINT
_QUIET_SECONDS = 3.0  # between two lines of progress


def run(
    work: "Work", summary: Callable[[], str], workers: int | None, scheduler: str | None
) -> int:
    """Run the work, and return the exit status. `summary` gives the text of a line of progress.

    After Ctrl-C or a failure, the work holds its results so far.
    """
    from ..jobs.running.foreground import run_to_end
    from ..jobs.running.scheduler import JobError

    last_text = ""
    quiet_until = progress = 0.0

    def report() -> None:
        nonlocal last_text, quiet_until, progress
        if time.monotonic() < quiet_until or work.progress() >= 1:
            return
        text = summary()
        if text and text != last_text:
            progress = max(progress, work.progress())  # its estimate can fall
            remark(f"{progress:4.0%}  {text}")
            last_text = text
            quiet_until = time.monotonic() + _QUIET_SECONDS

    try:
        run_to_end(work, worker_count(workers), report, scheduler)
    except KeyboardInterrupt:
        remark("\nInterrupted. This is the result so far.")
        return INTERRUPTED
    except JobError as error:
        remark(f"\nError: {error}. This is the result so far.")
        return 1
    return 0
