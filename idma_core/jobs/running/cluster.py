"""Workers on a Dask cluster.

Dask cannot stop a running task, so each of its workers hands our tasks to its own `WorkerPool`,
whose processes can be killed. Tasks carry all that they need, so the workers share no folder with
the app; they must have this release installed. Dask itself repeats the task of a worker that dies.

A child is a process of such a pool. A random token names each task, so that it can be abandoned,
which kills its child. To warm a worker is to run `prepare(number)` in each of its children.
"""

import logging
import multiprocessing
import secrets
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future, InvalidStateError
from contextlib import suppress
from functools import cache
from typing import Any

from ...errors import InputError, quote
from ...version import VERSION
from .pool import WorkerPool
from .workers import Workers

_CONNECT_SECONDS = 5
_SILENT_SECONDS = 15  # after which a scheduler counts as gone
_WATCH_SECONDS = 1.0


class Cluster(Workers):
    """The workers of the Dask scheduler at `address`.

    A thread keeps the connection, and follows the workers that come and go.
    """

    def __init__(self, address: str) -> None:
        try:
            from distributed.comm import get_address_host_port
        except ImportError:
            raise InputError("scheduler", 'needs Dask: pip install ".[cluster]"') from None
        for name in ("distributed", "tornado", "asyncio"):  # failures reach the job, or `problem`
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        self._address = address
        self._client: Any = None
        self._threads: dict[str, int] = {}  # of each worker
        self._last_answer = -float("inf")
        self._closed = threading.Event()
        self._placed: dict[Future[Any], tuple[str, str]] = {}  # each task's worker and token
        self._prepare: Callable[[int], object] | None = None
        try:
            get_address_host_port(address)  # a client would retry a malformed one
        except (ValueError, TypeError, ImportError):
            raise InputError("scheduler", self.problem) from None
        self._poll_scheduler()
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def size(self) -> int:  # type: ignore[override]
        return 0 if self.problem else sum(self._threads.values())

    @property
    def problem(self) -> str:  # type: ignore[override]
        where = quote(self._address)
        if time.monotonic() - self._last_answer > _SILENT_SECONDS:
            return f"no Dask scheduler answers at {where}; start `dask scheduler` there"
        if not self._threads:
            return f"the Dask scheduler at {where} has no workers; start `dask worker` for it"
        return ""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Run the call on the least busy worker.

        A lost scheduler, or a task that keeps killing workers, ends in `BrokenExecutor`.
        """
        threads = self._threads
        busy = Counter(worker for worker, _ in [*self._placed.values()])
        worker = min(threads, key=lambda name: busy[name] / threads[name], default="")
        token = secrets.token_hex(8)
        result = self._send(worker, _run_in_child, VERSION, token, fn, args, kwargs)
        self._placed[result] = worker, token
        result.add_done_callback(lambda done: self._placed.pop(done, None))
        return result

    def abandon(self, future: Future[Any]) -> None:
        def kill(client: Any, token: str) -> None:
            with suppress(Exception):  # a worker that is gone has stopped its task
                client.run(_abandon_in_child, token, on_error="ignore")

        if placed := self._placed.pop(future, None):
            _, token = placed
            threading.Thread(target=kill, args=(self._client, token), daemon=True).start()

    def warm(self, prepare: Callable[[int], object]) -> list[Future[Any]]:
        self._prepare = prepare
        return [self._send(worker, _warm_children, prepare) for worker in self._threads]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._closed.set()
        if self._placed and not self.problem and self._client:
            with suppress(Exception):
                self._client.run(
                    _abandon_in_child, *(token for _, token in [*self._placed.values()])
                )
        self._disconnect()

    def _send(self, worker: str, *call: Any) -> Future[Any]:
        result: Future[Any] = Future()
        try:
            remote = self._client.submit(
                *call, pure=False, workers=[worker], allow_other_workers=True
            )
            remote.add_done_callback(lambda done: _settle(result, done))
        except Exception:
            result.set_exception(BrokenExecutor())
        return result

    def _watch(self) -> None:
        while not self._closed.wait(_WATCH_SECONDS):
            self._poll_scheduler()

    def _poll_scheduler(self) -> None:
        """Connect if need be, note the present workers, and warm the new ones."""
        from distributed import Client

        try:
            if self._client is None:
                self._client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
            threads = self._client.nthreads(callback_timeout=_SILENT_SECONDS)
        except Exception:
            self._last_answer = -float("inf")
            self._threads = {}
            self._disconnect()
            return
        if self._prepare:
            for worker in threads.keys() - self._threads.keys():
                self._send(worker, _warm_children, self._prepare)
        self._threads = threads
        self._last_answer = time.monotonic()

    def _disconnect(self) -> None:
        client, self._client = self._client, None
        for future in [*self._placed]:
            _fail(future, BrokenExecutor())
        with suppress(Exception):
            if client:
                client.close(timeout=2)


def _fail(result: Future[Any], error: BaseException) -> None:
    with suppress(InvalidStateError):  # the connection's end and the task's can come together
        result.set_exception(error)


def _settle(result: Future[Any], remote: Any) -> None:
    """Pass the outcome of Dask's `remote` future on to ours."""
    from distributed import KilledWorker

    try:
        result.set_result(remote.result())
    except (KilledWorker, CancelledError, OSError):
        _fail(result, BrokenExecutor())
    except Exception as error:
        _fail(result, error)
    with suppress(Exception):
        remote.release()


# What follows runs in a Dask worker.

_children: dict[str, Future[Any] | None] = {}  # by token; `None` if abandoned before it arrived
_children_lock = threading.Lock()


@cache
def _pool(threads: int) -> WorkerPool:
    multiprocessing.current_process().daemon = False  # a Dask nanny's daemon may have no children
    return WorkerPool(threads)


def _pool_of_this_worker() -> WorkerPool:
    """This Dask worker's pool of processes.

    The calling task secedes, which lets Dask start another here when our scheduler sends one.
    """
    from distributed import get_worker, secede

    threads = get_worker().state.nthreads
    secede()
    with _children_lock:
        return _pool(threads)


def _warm_children(prepare: Callable[[int], object]) -> None:
    pool = _pool_of_this_worker()
    if not pool.is_warmed:
        for future in pool.warm(prepare):
            future.result()
        pool.keep_spare()


def _run_in_child(version: str, token: str, fn: Callable[..., Any], args: Any, kwargs: Any) -> Any:
    if version != VERSION:
        raise InputError(
            "scheduler", f"a worker has release {VERSION}, not {version}; install the same on all"
        )
    pool = _pool_of_this_worker()
    with _children_lock:
        is_abandoned = token in _children
        future = None if is_abandoned else pool.submit(fn, *args, **kwargs)
        _children[token] = future
    try:
        pool.keep_spare()
        return future.result() if future else None
    finally:
        del _children[token]


def _abandon_in_child(*tokens: str, dask_worker: Any) -> None:
    with _children_lock:
        for token in tokens:
            if future := _children.setdefault(token, None):
                _pool(dask_worker.state.nthreads).abandon(future)
