"""gunicorn's threaded worker, sharing the connections evenly."""

import socket
import time

from gunicorn.workers.gthread import ThreadWorker

_SECONDS_EACH, _LONGEST = 0.0004, 0.02


class EvenWorker(ThreadWorker):
    """A browser stays with the process that accepts it, and the first to wake would take most."""

    def accept(self, listener: socket.socket) -> None:
        time.sleep(min(self.nr_conns * _SECONDS_EACH, _LONGEST))
        super().accept(listener)
