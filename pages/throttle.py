"""Keeps requests about large scenarios from taking the server over.

A request goes on after its client has left, so reloading piles them up. Here identical ones share
one answer, and only a few others run at a time. Small ones take turns briefly: threads that
contend for the interpreter get less done, and starve one another.
"""

import hashlib
import io
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, NamedTuple

from werkzeug.wrappers import Response

_SMALL_BYTES = 8000  # a request up to this size is small
_LARGE_AT_ONCE = 2  # large requests that may run side by side
_LONGEST_TURN_SECONDS = 0.05  # after this, the next small request starts anyway


class _Turn(NamedTuple):
    """The progress of one small request."""

    started: threading.Event
    ended: threading.Event


class RequestThrottle:
    """WSGI middleware around `app`. A request with no body, or over `max_bytes`, passes at once."""

    def __init__(self, app: Any, max_bytes: int) -> None:
        self._app = app
        self._max_bytes = max_bytes
        self._large_slots = threading.Semaphore(_LARGE_AT_ONCE)
        self._lock = threading.Lock()
        self._under_way: dict[bytes, Future[Response]] = {}
        self._last_turn: _Turn | None = None

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        length = str(environ.get("CONTENT_LENGTH", ""))
        if not (length.isdecimal() and 0 < int(length) <= self._max_bytes):
            return self._app(environ, start_response)
        body = environ["wsgi.input"].read(int(length))
        request = environ | {"wsgi.input": io.BytesIO(body)}
        if len(body) <= _SMALL_BYTES:
            with self._turn():
                return self._app(request, start_response)
        return self._shared_response(request, body)(environ, start_response)

    def _shared_response(self, request: dict[str, Any], body: bytes) -> Response:
        """Answer a large request, or wait for the answer to an identical one that is under way."""
        headers = repr([request.get(key) for key in ("REQUEST_METHOD", "PATH_INFO", "HTTP_COOKIE")])
        key = hashlib.sha256(headers.encode() + body).digest()
        new_answer = Future[Response]()
        with self._lock:
            answer = self._under_way.setdefault(key, new_answer)
        if answer is new_answer:
            try:
                with self._large_slots:
                    answer.set_result(Response.from_app(self._app, request, buffered=True))
            except BaseException as error:
                answer.set_exception(error)
            finally:
                with self._lock:
                    del self._under_way[key]
        return answer.result()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Wait until the previous small request has ended, or has had its longest turn."""
        turn = _Turn(started=threading.Event(), ended=threading.Event())
        with self._lock:
            previous = self._last_turn
            self._last_turn = turn
        if previous:
            previous.started.wait()
            previous.ended.wait(_LONGEST_TURN_SECONDS)
        turn.started.set()
        try:
            yield
        finally:
            turn.ended.set()
