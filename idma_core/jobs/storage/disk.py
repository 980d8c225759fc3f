"""JSON values under text keys, in an SQLite file that threads and processes share.

The table has the layout of the `diskcache` package, in which existing stores were written. Nothing
is ever evicted, and nothing is unpickled: a row that is not marked as plain text counts as damaged.
In that layout, `raw = 1` marks a key that is not pickled.
"""

import json
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...errors import InputError

_FILE_NAME = "cache.db"
_BUSY_SECONDS = 60  # for which a statement waits for another process
_RETRY_SECONDS = 0.001
_TEXT_MODE = 1  # marks a row whose value is stored as it is
_CREATE = (
    "PRAGMA auto_vacuum = FULL",  # the file shrinks as soon as records are deleted
    "PRAGMA journal_mode = WAL",  # readers do not wait for the writer
    "CREATE TABLE IF NOT EXISTS Cache (rowid INTEGER PRIMARY KEY, key BLOB, raw INTEGER,"
    " store_time REAL, expire_time REAL, access_time REAL, access_count INTEGER DEFAULT 0,"
    " tag BLOB, size INTEGER DEFAULT 0, mode INTEGER DEFAULT 0, filename TEXT, value BLOB)",
    "CREATE UNIQUE INDEX IF NOT EXISTS Cache_key_raw ON Cache(key, raw)",
)


def open_table(folder: Path) -> "JsonTable":
    """The table in `folder`, which only this user may enter. Raises `InputError` if unusable."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.chmod(0o700)
    except OSError as error:
        raise InputError(
            "IDMA_DATA_DIR",
            f"cannot keep jobs in {folder} ({error.strerror}); name a folder that you may write to",
        ) from None
    try:
        return JsonTable(folder / _FILE_NAME)
    except sqlite3.DatabaseError as error:
        raise damaged_store(folder, error) from None


def damaged_store(folder: Path, cause: object) -> InputError:
    return InputError(
        "IDMA_DATA_DIR",
        f"the job store {folder / _FILE_NAME} cannot be read ({cause}). Stop the server, and "
        "restore that file from a backup, or move it away to start with no jobs",
    )


class JsonTable:
    """A mapping on disk. Each thread of each process has a connection of its own."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._local = threading.local()
        for statement in _CREATE:
            _execute_when_free(self._connection(), statement, patience=_BUSY_SECONDS)

    def get(self, key: str) -> Any:
        """The value, or `None` if there is none. Raises `ValueError` if it is not JSON."""
        rows = self.execute("SELECT mode, value FROM Cache WHERE key = ? AND raw = 1", key)
        if not rows:
            return None
        ((mode, text),) = rows
        if mode != _TEXT_MODE or not isinstance(text, str):
            raise ValueError("the stored value is not JSON")
        return json.loads(text)

    def __setitem__(self, key: str, value: object) -> None:
        self.execute(
            "INSERT INTO Cache (key, raw, mode, value) VALUES (?, 1, ?, ?)"
            " ON CONFLICT (key, raw) DO UPDATE SET mode = excluded.mode, value = excluded.value",
            key,
            _TEXT_MODE,
            json.dumps(value, separators=(",", ":")),
        )

    def delete(self, key: str) -> None:
        self.execute("DELETE FROM Cache WHERE key = ? AND raw = 1", key)

    def __iter__(self) -> Iterator[str]:
        """The keys, oldest first."""
        return (
            key for (key,) in self.execute("SELECT key FROM Cache WHERE raw = 1 ORDER BY rowid")
        )

    def volume(self) -> int:
        """The bytes in use. Pages that the open transaction has just freed do not count."""
        ((pages, free_pages, page_bytes),) = self.execute(
            "SELECT * FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
        )
        return int((pages - free_pages) * page_bytes)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Make the block's changes all or none, with no other writer. Blocks may be nested."""
        connection = self._connection()
        if connection.in_transaction:
            yield
            return
        _execute_when_free(connection, "BEGIN IMMEDIATE", patience=float("inf"))
        try:
            yield
            connection.execute("COMMIT")
        finally:
            if connection.in_transaction:  # on a full disk, SQLite may have rolled back by itself
                connection.execute("ROLLBACK")

    def execute(self, statement: str, *parameters: object) -> list[Any]:
        """The rows of an SQL statement, run on this thread's connection."""
        return self._connection().execute(statement, parameters).fetchall()

    def _connection(self) -> sqlite3.Connection:
        """This thread's connection. A forked child must not use the one that it inherited."""
        if getattr(self._local, "pid", None) != os.getpid():
            connection = sqlite3.connect(self._file, _BUSY_SECONDS, isolation_level=None)
            # With WAL, a power cut may then lose the last changes, but damages nothing.
            _execute_when_free(connection, "PRAGMA synchronous = NORMAL", patience=_BUSY_SECONDS)
            self._local.connection = connection
            self._local.pid = os.getpid()
        return self._local.connection


def _execute_when_free(connection: sqlite3.Connection, statement: str, patience: float) -> None:
    """Run the statement, trying again for `patience` seconds while the database is locked.

    SQLite's own timeout does not cover every statement, such as a change of the journal mode.
    """
    deadline = time.monotonic() + patience
    while True:
        try:
            connection.execute(statement).fetchall()
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            time.sleep(_RETRY_SECONDS)
