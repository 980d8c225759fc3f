"""Local worker processes that replace themselves when killed and never outlive their parent."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from ..errors import InputError, quote

MAX_WORKERS = 256

_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


def worker_count(requested: int | None = None) -> int:
    """`requested`, else `IDMA_WORKERS`, else one for each core that we may use, up to 8."""
    text = os.environ.get("IDMA_WORKERS", "").strip() if requested is None else str(requested)
    if not text:
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
        return min(cores or 1, 8)
    if not (text.isdecimal() and 1 <= int(text) <= MAX_WORKERS):
        raise InputError(
            "IDMA_WORKERS" if requested is None else "workers",
            f"must be a whole number from 1 to {MAX_WORKERS}, not {quote(text)}",
        )
    return int(text)


class WorkerPool(Executor):
    """One single-process executor for each worker, started when first needed.

    A shared `ProcessPoolExecutor` fails every running task when any process dies; here a death
    fails only the task that may have caused it. Leaving the `with` block kills the workers.
    """

    usable = True

    def __init__(self, size: int) -> None:
        self.size = size
        self._workers = [_Worker() for _ in range(size)]

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return min(self._workers, key=_Worker.backlog).submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for worker in self._workers:
            worker.kill()


class _Worker:
    def __init__(self) -> None:
        self._executor: ProcessPoolExecutor | None = None
        self._futures: list[Future[Any]] = []

    def backlog(self) -> int:
        self._futures = [future for future in self._futures if not future.done()]
        return len(self._futures)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self._executor is None:
            # Forking is unsafe once numba or BLAS has started threads.
            context = multiprocessing.get_context("spawn")
            self._executor = ProcessPoolExecutor(1, context, initializer=_prepare_worker)
        try:
            with _one_thread_each(), _interrupts_held():
                future = self._executor.submit(fn, *args, **kwargs)
        except BrokenExecutor:
            self.kill()
            return self.submit(fn, *args, **kwargs)
        self._futures.append(future)
        return future

    def kill(self) -> None:
        if self._executor is not None:
            # `kill_workers()` does this from Python 3.14.
            for process in list(self._executor._processes.values()):
                process.kill()
            self._executor.shutdown()
            self._executor = None


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """A worker loads numpy before any code of ours runs, so the limits must be inherited."""
    before = {name: os.environ[name] for name in _THREAD_LIMITS if name in os.environ}
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    try:
        yield
    finally:
        for name in _THREAD_LIMITS:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits the mask, so Ctrl-C during its imports prints no traceback."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
