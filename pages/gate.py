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
from typing import Any

from werkzeug.wrappers import Response

_SMALL_BYTES, _AT_ONCE = 8000, 2
_LONGEST_TURN = 0.05  # after so many seconds, the next small request starts anyway


class Gate:
    def __init__(self, app: Any, most_bytes: int) -> None:
        self._app, self._most_bytes = app, most_bytes
        self._turns, self._lock = threading.Semaphore(_AT_ONCE), threading.Lock()
        self._under_way: dict[bytes, Future[Response]] = {}
        self._last_turn: tuple[threading.Event, threading.Event] | None = None

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        length = str(environ.get("CONTENT_LENGTH", ""))
        if not (length.isdecimal() and 0 < int(length) <= self._most_bytes):
            return self._app(environ, start_response)
        body = environ["wsgi.input"].read(int(length))
        request = environ | {"wsgi.input": io.BytesIO(body)}
        if len(body) <= _SMALL_BYTES:
            with self._turn():
                return self._app(request, start_response)
        asker = repr([environ.get(key) for key in ("REQUEST_METHOD", "PATH_INFO", "HTTP_COOKIE")])
        key, own = hashlib.sha256(asker.encode() + body).digest(), Future[Response]()
        with self._lock:
            answer = self._under_way.setdefault(key, own)
        if answer is own:
            try:
                with self._turns:
                    own.set_result(Response.from_app(self._app, request, buffered=True))
            except BaseException as error:
                own.set_exception(error)
            finally:
                with self._lock:
                    del self._under_way[key]
        return answer.result()(environ, start_response)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """First come, first served."""
        started, ended = threading.Event(), threading.Event()
        with self._lock:
            earlier, self._last_turn = self._last_turn, (started, ended)
        if earlier:
            earlier[0].wait()
            earlier[1].wait(_LONGEST_TURN)
        started.set()
        try:
            yield
        finally:
            ended.set()
