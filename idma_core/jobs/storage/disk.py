"""A diskcache that holds JSON and never unpickles."""

import json
import sqlite3
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_RAW

from ...errors import InputError


def open_cache(folder: Path) -> diskcache.Cache:
    """The cache in `folder`, which only this user may enter. Nothing is ever evicted."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.chmod(0o700)
    except OSError as error:
        raise InputError(
            "IDMA_DATA_DIR",
            f"cannot keep jobs in {folder} ({error.strerror}); name a folder that you may write to",
        ) from None
    try:
        return diskcache.Cache(folder, disk=_JsonDisk, eviction_policy="none", cull_limit=0)
    except sqlite3.DatabaseError as error:
        raise damaged_store(folder, error) from None


def damaged_store(folder: Path, cause: object) -> InputError:
    return InputError(
        "IDMA_DATA_DIR",
        f"the job store {folder / 'cache.db'} cannot be read ({cause}). Stop the server, and "
        "restore that file from a backup, or move it away to start with no jobs",
    )


class _JsonDisk(diskcache.Disk):
    """Text keys and JSON values, inside the database.

    diskcache's own `JSONDisk` still unpickles a row marked as a pickle (CVE-2025-69872).
    """

    def get(self, key: Any, raw: bool) -> Any:
        if not raw:
            raise ValueError("the stored key is not text")
        return key

    def store(self, value: Any, read: bool, key: Any = None) -> tuple[int, int, None, str]:
        return 0, MODE_RAW, None, json.dumps(value, separators=(",", ":"))

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        if mode != MODE_RAW or not isinstance(value, str):
            raise ValueError("the stored value is not JSON")
        return json.loads(value)
