"""gunicorn's threaded worker, sharing the connections evenly."""

import socket
import time

from gunicorn.workers.gthread import ThreadWorker

# Chosen by trial.
_DELAY_PER_CONNECTION_SECONDS = 0.0004
_LONGEST_DELAY_SECONDS = 0.02


class EvenWorker(ThreadWorker):
    """Waits before it accepts a connection, the longer the more it already has.

    A browser stays with the process that accepts it, and the first to wake would take most.
    """

    def accept(self, listener: socket.socket) -> None:
        time.sleep(min(self.nr_conns * _DELAY_PER_CONNECTION_SECONDS, _LONGEST_DELAY_SECONDS))
        super().accept(listener)
