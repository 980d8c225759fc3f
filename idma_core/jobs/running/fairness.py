"""Whose task runs next.

An owner is the browser that queued a job. Owners share the workers' time evenly. An owner's long
jobs run one after another; a quick job runs at once beside them, until it turns out to be long
after all. `worker_seconds` is the CPU time that a job has had so far.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Protocol

QUICK_SECONDS = 30.0  # of CPU time, below which a job is quick
HALF_LIFE_SECONDS = 30.0  # of the workers' time, over which past use counts half


class Contender(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def owner(self) -> str: ...
    @property
    def estimated_seconds(self) -> float: ...
    @property
    def worker_seconds(self) -> float: ...


def is_quick(job: Contender) -> bool:
    return max(job.estimated_seconds, job.worker_seconds) < QUICK_SECONDS


def queue_positions(jobs: Iterable[Contender]) -> dict[str, int]:
    """For active jobs in arrival order, how many must end before each has its turn."""
    long_jobs: Counter[str] = Counter()
    positions = {}
    for job in jobs:
        if is_quick(job):
            positions[job.id] = 0
        else:
            positions[job.id] = long_jobs[job.owner]
            long_jobs[job.owner] += 1
    return positions


class RecentUse:
    """Worker seconds by owner or job, fading as work goes on, so nobody pays for the far past."""

    def __init__(self) -> None:
        self._seconds: dict[str, float] = {}

    def __getitem__(self, name: str) -> float:
        return self._seconds.get(name, 0.0)

    def charge(self, name: str, seconds: float) -> None:
        fade = 0.5 ** (seconds / HALF_LIFE_SECONDS)
        self._seconds = {other: use * fade for other, use in self._seconds.items() if use > 1e-6}
        self._seconds[name] = self[name] + seconds
