"""Local worker processes that replace themselves when killed and never outlive their parent."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from .workers import EXTRA, Workers

# An abandoned task gets about the time that a new process would take to load, to end by itself.
_GRACE_SECONDS = 2.0
_changing_environment = threading.RLock()  # on a Dask worker, several threads submit
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


class WorkerPool(Workers):
    """One single-process executor for each worker, started when first needed.

    A shared `ProcessPoolExecutor` fails every running task when any process dies; here a death
    fails only the task that may have caused it. Once warmed, the pool keeps one process ready
    beyond those at work, since a new one takes seconds to load. Leaving the `with` block kills all.

    Beside the `size` workers, there is room for that spare, and for `EXTRA` tasks of quick jobs. To
    warm a worker is to run `prepare(number)` in it. An abandoned task is one that nobody waits for.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self._workers = [_Worker() for _ in range(size + EXTRA + 1)]
        self._prepare: Callable[[int], object] | None = None
        self._lock = threading.Lock()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with self._lock:
            worker = min(self._workers, key=_Worker.delay)
            if worker.has_abandoned_task:
                worker.kill()
            return worker.submit(fn, *args, **kwargs)

    def abandon(self, future: Future[Any]) -> None:
        with self._lock:
            for worker in self._workers:
                if worker.has(future):
                    worker.abandoned = future
        timer = threading.Timer(_GRACE_SECONDS, self._kill_if_unfinished, [future])
        timer.daemon = True
        timer.start()

    def _kill_if_unfinished(self, future: Future[Any]) -> None:
        with self._lock:
            for worker in self._workers:
                if worker.has(future):
                    worker.kill()

    def warm(self, prepare: Callable[[int], object]) -> list[Future[Any]]:
        self._prepare = prepare
        return [worker.warm(prepare, i) for i, worker in enumerate(self._workers[: self.size])]

    @property
    def is_warmed(self) -> bool:
        return self._prepare is not None

    def keep_spare(self) -> None:
        with self._lock:
            free = [worker for worker in self._workers if not worker.tasks()]
            unstarted = [worker for worker in free if not worker.is_started]
            started = sum(worker.is_started for worker in self._workers)
            has_spare = started > self.size and len(unstarted) < len(free)
            if self._prepare and unstarted and not has_spare:
                unstarted[0].warm(self._prepare, 0)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            for worker in self._workers:
                worker.kill()


class _Worker:
    """One process, and the futures that it has been given."""

    def __init__(self) -> None:
        self._executor: ProcessPoolExecutor | None = None
        self._futures: list[Future[Any]] = []
        self._warming: Future[Any] | None = None
        self.abandoned: Future[Any] | None = None

    @property
    def is_started(self) -> bool:
        return self._executor is not None

    @property
    def has_abandoned_task(self) -> bool:
        return self.abandoned is not None and not self.abandoned.done()

    def has(self, future: Future[Any]) -> bool:
        return future in self._futures and not future.done()

    def tasks(self) -> int:
        """The number of unfinished tasks, not counting the warm-up or an abandoned one."""
        self._futures = [future for future in self._futures if not future.done()]
        return sum(future not in (self._warming, self.abandoned) for future in self._futures)

    def delay(self) -> tuple[int, bool, bool, int]:
        """A key that sorts workers by how soon they would start a task."""
        return self.tasks(), self.has_abandoned_task, not self.is_started, len(self._futures)

    def warm(self, prepare: Callable[[int], object], number: int) -> Future[Any]:
        self._warming = self.submit(prepare, number)
        return self._warming

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        if self._executor is None:
            # Forking is unsafe once numba or BLAS has started threads.
            context = multiprocessing.get_context("spawn")
            self._executor = ProcessPoolExecutor(
                max_workers=1, mp_context=context, initializer=_prepare_worker
            )
        try:
            with _one_thread_each(), _main_script_hidden(), _interrupts_held():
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
    """Limit the numeric libraries to one thread, in any process that starts within the block.

    A worker loads numpy before any code of ours runs, so the limits must be inherited.
    """
    with _changing_environment:
        before = {name: os.environ[name] for name in _THREAD_LIMITS if name in os.environ}
        os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
        try:
            yield
        finally:
            for name in _THREAD_LIMITS:
                del os.environ[name]
            os.environ.update(before)


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """Keep a new worker from running the caller's script, which then needs no `__main__` guard."""
    script = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Block Ctrl-C. A new worker inherits that, and so prints no traceback during its imports."""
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
