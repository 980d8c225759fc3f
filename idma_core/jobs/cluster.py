"""Workers on a Dask cluster, behind the same executor interface as the local ones.

Tasks carry all that they need, so the workers share no folder with the app. They must have this
release installed. Dask itself repeats the task of a worker that dies.
"""

import logging
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from typing import Any

from ..errors import InputError, quote
from ..version import VERSION

_CONNECT_SECONDS = 10


class Cluster(Executor):
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
            from distributed.comm import get_address_host_port
        except ImportError:
            raise InputError("scheduler", 'needs Dask: pip install ".[cluster]"') from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # failures reach the job
        try:
            get_address_host_port(address)  # a client would retry a malformed one
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, ImportError):
            raise InputError(
                "scheduler",
                f"no Dask scheduler answers at {quote(address)}; start `dask scheduler`, and give "
                "its address, such as tcp://127.0.0.1:8786",
            ) from None
        try:
            self._client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
            self.size = sum(self._client.nthreads().values())
        except TimeoutError:
            self.shutdown()
            raise InputError(
                "scheduler",
                f"{quote(address)} has no workers; start `dask worker` with that address",
            ) from None

    @property
    def usable(self) -> bool:
        return bool(self._client.status == "running")

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """A lost scheduler, or a task that keeps killing workers, ends in `BrokenExecutor`."""
        result: Future[Any] = Future()
        if not self.usable:
            result.set_exception(BrokenExecutor())
            return result
        remote = self._client.submit(_in_release, VERSION, fn, args, kwargs, pure=False)
        remote.add_done_callback(lambda done: _settle(result, done))
        return result

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._client.close()


def cluster_size(address: str) -> int:
    with Cluster(address) as cluster:
        return cluster.size


def _settle(result: Future[Any], remote: Any) -> None:
    from distributed import KilledWorker

    try:
        result.set_result(remote.result())
    except (KilledWorker, CancelledError, OSError):
        result.set_exception(BrokenExecutor())
    except Exception as error:
        result.set_exception(error)
    remote.release()


def _in_release(version: str, fn: Callable[..., Any], args: Any, kwargs: Any) -> Any:
    if version != VERSION:
        raise InputError(
            "scheduler", f"a worker has release {VERSION}, not {version}; install the same on all"
        )
    return fn(*args, **kwargs)
