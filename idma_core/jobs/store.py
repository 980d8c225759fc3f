"""Job records and the bounded queue, shared by the web processes and the dispatcher.

Keys: `job:ID` holds a record, `queue` the active ids in arrival order, `owner:OWNER` a browser's
ids, and `workers` what the dispatcher says of its workers. Each change is one transaction.
"""

import secrets
import time
from pathlib import Path

from ..errors import InputError
from ..scenario import Scenario
from ..version import VERSION
from .disk import jobs_folder, open_cache
from .kinds import KINDS
from .record import Job
from .work import Json

MAX_QUEUED = 64
MAX_QUEUED_BY_OWNER = 8


class JobStore:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or jobs_folder()
        self._cache = open_cache(self.folder)

    def submit(self, kind: str, scenario: Scenario, settings: Json, owner: str, name: str) -> Job:
        """Queue a job, or raise `InputError` if it is unusable or the queue is full."""
        work = KINDS[kind](scenario, settings)
        job = Job(
            id=secrets.token_hex(16),
            kind=kind,
            name=name,
            owner=owner,
            version=VERSION,
            created=time.time(),
            scenario=scenario.to_json(),
            settings=settings,
            state=work.checkpoint(),
            estimated_seconds=work.estimated_seconds(),
        )
        with self._cache.transact(retry=True):
            queue, owned = self.queued_ids(), self._owned_ids(owner)
            if len(set(queue) & set(owned)) >= MAX_QUEUED_BY_OWNER:
                raise InputError(
                    "",
                    f"you have {MAX_QUEUED_BY_OWNER} unfinished jobs, the most allowed; "
                    "cancel one or let one finish",
                )
            if len(queue) >= MAX_QUEUED:
                raise InputError(
                    "", f"the queue is full ({MAX_QUEUED} jobs); try again when one has finished"
                )
            self._write(job)
            self._cache["queue"] = [*queue, job.id]
            self._cache[f"owner:{owner}"] = [*owned, job.id]
        return job

    def get(self, job_id: str) -> Job | None:
        """The record; a failed job with no content if it cannot be read; `None` if unknown."""
        try:
            data = self._cache.get(f"job:{job_id}")
            return None if data is None else Job.parse(data)
        except ValueError:
            return _unreadable(job_id)

    def owned_by(self, owner: str) -> list[Job]:
        """The owner's jobs, newest first."""
        return [job for job in map(self.get, reversed(self._owned_ids(owner))) if job]

    def queued_ids(self) -> list[str]:
        """The active jobs, oldest first."""
        return self._cache.get("queue", [])

    def update(self, job_id: str, **changes: object) -> None:
        """Change an active job, and take it off the queue once it ends. An ended job is final."""
        with self._cache.transact(retry=True):
            job = self.get(job_id)
            if job and job.active:
                job = job.replace(**changes)
                self._write(job)
            if not (job and job.active):
                self._unlist("queue", job_id)

    def cancel(self, job_id: str, owner: str) -> None:
        """Stop one of the owner's jobs, keeping its results so far."""
        if job_id in self._owned_ids(owner):
            self.update(job_id, status="cancelled")

    def delete(self, job_id: str, owner: str) -> None:
        """Remove one of the owner's jobs, with its results."""
        with self._cache.transact(retry=True):
            if job_id in self._owned_ids(owner):
                self._unlist("queue", job_id)
                self._unlist(f"owner:{owner}", job_id)
                self._cache.delete(f"job:{job_id}")

    def report_workers(self, count: int, compiling: bool) -> None:
        self._cache["workers"] = {"count": count, "compiling": compiling}

    def workers(self) -> tuple[int, bool]:
        """The last report: how many workers there are, and whether they are still compiling."""
        report = self._cache.get("workers", {"count": 0, "compiling": False})
        return report["count"], report["compiling"]

    def _owned_ids(self, owner: str) -> list[str]:
        return self._cache.get(f"owner:{owner}", [])

    def _write(self, job: Job) -> None:
        self._cache[f"job:{job.id}"] = job.model_dump(mode="json")

    def _unlist(self, key: str, job_id: str) -> None:
        self._cache[key] = [other for other in self._cache.get(key, []) if other != job_id]


def _unreadable(job_id: str) -> Job:
    return Job(
        id=job_id,
        kind="",
        name="Unreadable job",
        owner="",
        version="",
        created=0.0,
        scenario={},
        settings={},
        state={},
        status="failed",
        error="its record is damaged, or was written by a newer release",
    )
