"""The environment variables that configure a server. Reading them loads no numba."""

import os
import re
import sys
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import platformdirs

from .errors import InputError, quote
from .numbers import parse_count

PREFIX_VARIABLE, SCHEDULER_VARIABLE = "IDMA_URL_PREFIX", "IDMA_SCHEDULER"
MAX_PROCESSES = 256


def url_prefix() -> str:
    """The path that the dashboard is served under: empty, or such as `/idma`."""
    path = os.environ.get(PREFIX_VARIABLE, "").strip().strip("/")
    if not re.fullmatch(r"[\w/-]*", path, re.ASCII):
        raise InputError("prefix", f"{quote(path)} may hold only letters, digits, -, _ and /")
    return f"/{path}" if path else ""


def jobs_folder() -> Path:
    """`jobs` under `IDMA_DATA_DIR`, or under the user's data folder."""
    base = os.environ.get("IDMA_DATA_DIR") or platformdirs.user_data_dir("idma", appauthor=False)
    return Path(base).expanduser().absolute() / "jobs"


def worker_count(requested: int | None = None) -> int:
    """`requested`, else `IDMA_WORKERS`, else one for each core that we may use, up to 8."""
    if requested is None:
        return _processes("IDMA_WORKERS", os.environ.get("IDMA_WORKERS", ""), 8)
    return _processes("workers", str(requested), 8)


def niceness() -> int:
    """How far the workers give way to the pages, and to all else on the machine."""
    text = os.environ.get("IDMA_NICE", "").strip() or "10"
    if not (re.fullmatch(r"[0-9]{1,2}", text) and int(text) < 20):
        raise InputError("IDMA_NICE", f"must be a whole number from 0 to 19, not {quote(text)}")
    return int(text)


def web_process_count() -> int:
    return _processes("WEB_CONCURRENCY", os.environ.get("WEB_CONCURRENCY", ""), 2)


def _processes(name: str, text: str, most_by_default: int) -> int:
    if not (text := text.strip()):
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
        return min(cores or 1, most_by_default)
    if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= MAX_PROCESSES):
        raise InputError(
            name, f"must be a whole number from 1 to {MAX_PROCESSES}, not {quote(text)}"
        )
    return int(text)


@dataclass(frozen=True)
class Limits:
    """What a server lets its visitors use. `queued` is `IDMA_MAX_QUEUED`, and so on.

    Those that end in `each` are for one browser.
    """

    queued: int = 128
    queued_each: int = 8
    kept_each: int = 200
    job_seconds: int = 6 * 3600
    store_mb: int = 2000

    @classmethod
    def from_environment(cls) -> Self:
        given = {}
        for field in fields(cls):
            variable = f"IDMA_MAX_{field.name.upper()}"
            if text := os.environ.get(variable, "").strip():
                given[field.name] = parse_count(text, variable)
                if given[field.name] < 1:
                    raise InputError(variable, f"must be 1 or more, not {text}")
        return cls(**given)

    def out_of_time(self) -> str:
        return (
            f"it has used the {self.job_seconds:,} s of CPU time that this server allows a job; "
            "its results so far are kept. Use the command line for more"
        )
