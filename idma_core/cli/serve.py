"""`idma serve`: the dashboard with its job workers."""

import errno
import importlib
import os
import signal
import socket
import sys
from typing import Annotated, Any

import typer

from ..environment import PREFIX_VARIABLE, url_prefix
from ..errors import InputError, quote
from .arguments import SchedulerOption
from .output import remark

PROCESSES, THREADS = 2, 8


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="The port; 0 picks a free one.")] = 8050,
    scheduler: SchedulerOption = None,
    prefix: Annotated[
        str | None, typer.Option(help="Serve under this path, such as /idma.")
    ] = None,
) -> None:
    """Serve the dashboard and run its jobs, until Ctrl-C."""
    from ..jobs.executors import SCHEDULER_VARIABLE
    from ..jobs.pool import worker_count
    from ..jobs.store import JobStore

    # An unusable environment variable is reported here, before any process starts.
    if prefix is not None:
        os.environ[PREFIX_VARIABLE] = prefix
    base = url_prefix()
    workers, folder = worker_count(), JobStore().folder
    if address := scheduler or os.environ.get(SCHEDULER_VARIABLE):
        os.environ[SCHEDULER_VARIABLE] = address
        workers = _count_cluster_workers(address)
    listener = _listen(host, port)
    port = listener.getsockname()[1]
    shown_host = f"[{host}]" if ":" in host else host
    remark(f"The dashboard is at http://{shown_host}:{port}{base}/ (Ctrl-C stops it).")
    remark(f"Job workers: {workers}. Jobs are kept in {folder}.")
    if sys.platform == "win32":  # gunicorn does not run there
        listener.close()
        _load_server().run(host, port, debug=False)
    else:
        _run_gunicorn(listener)


def _count_cluster_workers(address: str) -> int:
    """In a process of its own: Dask starts threads, and gunicorn is about to fork."""
    from ..jobs.cluster import cluster_size
    from ..jobs.pool import WorkerPool

    with WorkerPool(1) as pool:
        return int(pool.submit(cluster_size, address).result())


def _listen(host: str, port: int) -> socket.socket:
    """Bound here, since gunicorn meets a taken port with five retries and a page of log."""
    if not 0 <= port <= 65535:
        raise InputError("port", f"must be from 0 to 65535, not {port}")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                "port", f"{port} is in use; stop what is using it, or choose another with --port"
            ) from None
        if error.errno == errno.EACCES:
            raise InputError("port", f"you may not use {port}; choose one above 1023") from None
        raise InputError(
            "host", f"cannot listen on {quote(host)}; give an address of this machine"
        ) from None


def _load_server() -> Any:
    from ..jobs.supervisor import served_store

    server = importlib.import_module("idma_web.app").server
    served_store()
    return server


def _run_gunicorn(listener: socket.socket) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": os.environ.get("WEB_CONCURRENCY") or min(os.cpu_count() or 1, PROCESSES),
        "worker_class": "gthread",
        "threads": THREADS,
        "graceful_timeout": 5,
        "timeout": 120,
        "loglevel": "warning",
        "control_socket_disable": True,
        # Ctrl-C reaches a web process through the master. Taking it twice at once can hang it.
        "post_worker_init": lambda _: signal.signal(signal.SIGINT, signal.SIG_IGN),
    }

    class Dashboard(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return _load_server()

    Dashboard().run()
