"""The lock that makes one process the dispatcher of a store.

It is an open SQLite transaction: that works on every platform, and the operating system ends it
when its holder dies, however it dies.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path


@contextmanager
def dispatcher_lock(folder: Path) -> Iterator[bool]:
    """Hold the lock for the block, which is told `False` if another process has it."""
    with _connect(folder, timeout=1.0) as database:  # outwaits a passing `is_locked`
        yield _succeeds(database, "BEGIN EXCLUSIVE")


def is_locked(folder: Path) -> bool:
    with _connect(folder, timeout=0.0) as database:
        return not _succeeds(database, "PRAGMA schema_version")


def _connect(folder: Path, timeout: float) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(folder / "dispatcher.lock", timeout, isolation_level=None))


def _succeeds(database: sqlite3.Connection, statement: str) -> bool:
    try:
        database.execute(statement)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            return False
        raise
    return True
