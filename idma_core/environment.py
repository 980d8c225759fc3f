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

PREFIX_VARIABLE = "IDMA_URL_PREFIX"
SCHEDULER_VARIABLE = "IDMA_SCHEDULER"
MAX_PROCESSES = 256  # the most workers, or web processes, that a setting may ask for
_MOST_WORKERS_BY_DEFAULT = 8
_MOST_WEB_PROCESSES_BY_DEFAULT = 2
_DEFAULT_NICENESS = 10
_MAX_NICENESS = 19  # as in POSIX
_MOST_DIGITS = 8  # a longer count is refused before `int` sees it


def url_prefix() -> str:
    """Return the path that the dashboard is served under: empty, or such as `/idma`."""
    path = os.environ.get(PREFIX_VARIABLE, "").strip().strip("/")
    if not re.fullmatch(r"[\w/-]*", path, re.ASCII):
        raise InputError("prefix", f"{quote(path)} may hold only letters, digits, -, _ and /")
    return f"/{path}" if path else ""


def jobs_folder() -> Path:
    """Return the folder `jobs` under `IDMA_DATA_DIR`, or under the user's data folder."""
    base = os.environ.get("IDMA_DATA_DIR") or platformdirs.user_data_dir("idma", appauthor=False)
    return Path(base).expanduser().absolute() / "jobs"


def worker_count(requested: int | None = None) -> int:
    """Return `requested`, else `IDMA_WORKERS`, else one for each core that we may use, up to 8."""
    if requested is not None:
        return _process_count("workers", str(requested), _MOST_WORKERS_BY_DEFAULT)
    text = os.environ.get("IDMA_WORKERS", "")
    return _process_count("IDMA_WORKERS", text, _MOST_WORKERS_BY_DEFAULT)


def niceness() -> int:
    """Return `IDMA_NICE`: how far the workers give way to the pages and all else on the machine."""
    text = os.environ.get("IDMA_NICE", "").strip()
    if not text:
        return _DEFAULT_NICENESS
    if not (re.fullmatch(r"[0-9]{1,2}", text) and int(text) <= _MAX_NICENESS):
        raise InputError(
            "IDMA_NICE", f"must be a whole number from 0 to {_MAX_NICENESS}, not {quote(text)}"
        )
    return int(text)


def web_process_count() -> int:
    """Return `WEB_CONCURRENCY`, else one for each core that we may use, up to 2."""
    text = os.environ.get("WEB_CONCURRENCY", "")
    return _process_count("WEB_CONCURRENCY", text, _MOST_WEB_PROCESSES_BY_DEFAULT)


def _process_count(name: str, text: str, most_by_default: int) -> int:
    """Return the count in the setting `name`, or the usable cores if its text is empty."""
    if not (text := text.strip()):
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
        return min(cores or 1, most_by_default)
    if not (text.isdecimal() and len(text) <= _MOST_DIGITS and 1 <= int(text) <= MAX_PROCESSES):
        raise InputError(
            name, f"must be a whole number from 1 to {MAX_PROCESSES}, not {quote(text)}"
        )
    return int(text)


@dataclass(frozen=True)
class Limits:
    """What a server lets its visitors use. `queued` is `IDMA_MAX_QUEUED`, and so on.

    Those that end in `each` are for one browser.
    """

    queued: int = 128  # unfinished jobs; those that all browsers share may be as many again
    queued_each: int = 8
    kept_each: int = 200  # stored jobs, finished or not
    job_seconds: int = 6 * 3600  # of CPU time
    store_mb: int = 2000  # job records, shared results and uploaded matrices together

    @classmethod
    def from_environment(cls) -> Self:
        limits = {}
        for field in fields(cls):
            variable = f"IDMA_MAX_{field.name.upper()}"
            if text := os.environ.get(variable, "").strip():
                limits[field.name] = parse_count(text, variable)
                if limits[field.name] < 1:
                    raise InputError(variable, f"must be 1 or more, not {text}")
        return cls(**limits)

    def out_of_time(self) -> str:
        """Return the reason that is shown for a job that reached `job_seconds`."""
        return (
            f"it has used the {self.job_seconds:,} s of CPU time that this server allows a job; "
            "its results so far are kept. Use the command line for more"
        )
