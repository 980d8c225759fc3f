"""`idma serve`: the dashboard with its job workers."""

import errno
import importlib
import logging
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ..environment import (
    PREFIX_VARIABLE,
    SCHEDULER_VARIABLE,
    jobs_folder,
    niceness,
    url_prefix,
    web_process_count,
    worker_count,
)
from ..errors import InputError, quote
from .arguments import SchedulerOption
from .output import remark

THREADS = 32  # most of them wait, for a browser or for their turn at a large scenario


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="The port; 0 picks a free one.")] = 8050,
    scheduler: SchedulerOption = None,
    prefix: Annotated[
        str | None, typer.Option(help="Serve under this path, such as /idma.")
    ] = None,
) -> None:
    """Serve the dashboard and run its jobs, until Ctrl-C."""
    # Unusable settings are reported here, before the server starts.
    if prefix is not None:
        os.environ[PREFIX_VARIABLE] = prefix
    if scheduler:
        os.environ[SCHEDULER_VARIABLE] = scheduler
    base = url_prefix()
    processes = web_process_count()
    folder = jobs_folder()
    niceness()  # only to check it
    os.environ["IDMA_DATA_DIR"] = str(folder.parent)  # it may be relative
    workers = _check_jobs(worker_count())
    listener = _listen(host, port)
    port = listener.getsockname()[1]
    shown_host = f"[{host}]" if ":" in host else host
    remark(f"The dashboard is at http://{shown_host}:{port}{base}/ (Ctrl-C stops it).")
    remark(f"Job workers: {workers}. Jobs are kept in {folder}.")
    # gunicorn forks, which Windows cannot do, and which aborts on macOS once numpy has loaded.
    if sys.platform == "linux":
        _run_gunicorn(listener, processes)
    else:
        run_threaded(listener)


def _check_jobs(local_workers: int) -> int:
    """Check that jobs can run, and return the number of workers, or exit.

    The check has a process of its own: numba and Dask start threads, and gunicorn is about to fork.
    """
    command = [sys.executable, "-m", "idma_core.jobs.check", str(local_workers)]
    checked = subprocess.run(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE)
    if checked.returncode:
        raise typer.Exit(checked.returncode)
    return int(checked.stdout)


def run_threaded(listener: socket.socket) -> None:
    """Serve the dashboard from this one process with waitress, until it is stopped."""
    from waitress import serve as serve_threads

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    serve_threads(
        _load_server(), sockets=[listener], threads=THREADS, clear_untrusted_proxy_headers=False
    )


def _listen(host: str, port: int) -> socket.socket:
    """Return a listening socket.

    It is bound here, since gunicorn meets a taken port with five retries and a page of log.
    """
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
    """Return the dashboard's WSGI application, and see to it that its jobs are run."""
    from ..jobs.running.supervisor import served_store

    server = importlib.import_module("idma_web.app").server
    served_store()
    return server


def _run_gunicorn(listener: socket.socket, processes: int) -> None:
    os.environ["WEB_CONCURRENCY"] = str(processes)  # gunicorn reads it as it loads
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": processes,
        "worker_class": "idma_core.cli.gunicorn_worker.EvenWorker",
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
