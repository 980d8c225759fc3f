"""Runs the job of a public call: on which cores, with a progress bar, and through an interrupt.

A job is a `Work`: `tasks()` yields the calls that are still to be made, and `fold` takes in the
result of one. It is done when no task is left.
"""

import multiprocessing
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ..environment import worker_count
from ..jobs.running.foreground import run_to_end
from ..jobs.work import Work
from .progress_bars import in_notebook, in_terminal, progress_bar

Result = TypeVar("Result")
# Workers take about three seconds to start, so they pay only for work that lasts longer.
_TRIAL_SECONDS = 2.0  # in this process, to see how fast the work goes
_LONG_SECONDS = 8.0


def run(title: str, work: Work, result: Callable[[], Result | None], workers: int | None) -> Result:
    """Advance the `work` until it is done, and return its `result`.

    `workers` is the number of processes. With `None`, work starts in this process, and moves to
    several only if it proves long and a terminal or a notebook is watching.

    After an interrupt, a notebook or a prompt gets the result so far, with a warning. A script
    gets the `KeyboardInterrupt`, which has that result as its `results`.
    """
    is_watched = (in_notebook() or in_terminal()) and multiprocessing.parent_process() is None
    processes = 1 if workers is None and not is_watched else worker_count(workers)
    is_long = is_watched and work.estimated_seconds() > _LONG_SECONDS
    try:
        with progress_bar(title, work.progress, at_once=is_long) as redraw:
            if processes == 1 or workers is None:
                _run_here(work, redraw, only_if_short=processes > 1)
            if next(work.tasks(), None):
                run_to_end(work, processes, redraw)
    except KeyboardInterrupt as interrupt:
        so_far = result()
        if so_far is None or not (in_notebook() or hasattr(sys, "ps1")):
            interrupt.results = so_far  # type: ignore[attr-defined]
            raise
        with warnings.catch_warnings():
            warnings.simplefilter("always")  # or a second interrupt of one line would be silent
            warnings.warn("Interrupted. This is the result so far.", stacklevel=3)
    found = result()
    assert found is not None
    return found


def _run_here(work: Work, redraw: Callable[[], None], only_if_short: bool) -> None:
    """Run tasks in this process: all, or with `only_if_short`, until the work proves long."""
    started = time.monotonic()
    while task := next(work.tasks(), None):
        elapsed = time.monotonic() - started
        if only_if_short and elapsed > _TRIAL_SECONDS:
            progress = work.progress()
            if elapsed * (1 - progress) > _LONG_SECONDS * progress:
                return
        with _interrupt_delayed():
            work.fold(task.key, task.call())
        redraw()


@contextmanager
def _interrupt_delayed() -> Iterator[None]:
    """Hold one Ctrl-C back until the block ends, since numba can turn it into another error."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(
        signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, signal.default_int_handler)
    )
    try:
        yield
    finally:
        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    if handler is signal.default_int_handler:  # a Ctrl-C has put it back
        raise KeyboardInterrupt
