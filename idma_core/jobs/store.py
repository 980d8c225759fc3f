"""Job records and the bounded queue, shared by the web processes and the dispatcher.

Keys: `job:ID` holds a record, `queue` the active ids in arrival order, `owner:OWNER` a browser's
ids, and `workers` what the dispatcher says of its workers. Each change is one transaction.
"""

import os
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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
MAX_NAME = 200
RESERVE_BYTES = 4_000_000


class StorageError(InputError):
    """A change could not be written, and the store is as it was before."""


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
        with self._transaction():
            self._enqueue(job)
            self._cache[f"owner:{owner}"] = [
                *(i for i in self._owned_ids(owner) if i != job.id),
                job.id,
            ]
        return job

    def requeue(self, job_id: str, owner: str, settings: Json) -> None:
        """Carry on one of the owner's ended jobs from its checkpoint, under new settings."""
        job = self._own(job_id, owner)
        work = KINDS[job.kind](Scenario.parse(job.scenario), settings, job.state)
        changes = {"progress": work.progress(), "estimated_seconds": work.estimated_seconds()}
        with self._transaction():
            if not self._own(job_id, owner).active:
                self._enqueue(job.replace(settings=settings, status="queued", error="", **changes))

    def rename(self, job_id: str, owner: str, name: str) -> None:
        if not 0 < len(name.strip()) <= MAX_NAME:
            raise InputError("name", f"must have 1 to {MAX_NAME} characters")
        with self._transaction():
            self._write(self._own(job_id, owner).replace(name=name.strip()))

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
        return self._listed("queue")

    def update(self, job_id: str, **changes: object) -> None:
        """Change an active job, and take it off the queue once it ends. An ended job is final."""
        with self._transaction():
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
        with self._transaction():
            if job_id in self._owned_ids(owner):
                self._unlist("queue", job_id)
                self._unlist(f"owner:{owner}", job_id)
                self._cache.delete(f"job:{job_id}")

    def report_workers(self, count: int, compiling: bool) -> None:
        with suppress(StorageError), self._transaction():
            self._cache["workers"] = {"count": count, "compiling": compiling}

    def workers(self) -> tuple[int, bool]:
        """The last report: how many workers there are, and whether they are still compiling."""
        report = self._cache.get("workers", {"count": 0, "compiling": False})
        return report["count"], report["compiling"]

    def release_reserve(self) -> None:
        """Free the space kept back for recording that the disk is full."""
        (self.folder / "reserve").unlink(missing_ok=True)

    def keep_reserve(self) -> None:
        reserve = self.folder / "reserve"
        if not reserve.exists() and shutil.disk_usage(self.folder).free > 4 * RESERVE_BYTES:
            with suppress(OSError):
                reserve.write_bytes(os.urandom(RESERVE_BYTES))

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        try:
            with self._cache.transact(retry=True):
                yield
        except (sqlite3.OperationalError, OSError) as error:
            # SQLite may have rolled back by itself, which hides its first error behind a second.
            cause = error.__context__ or error
            raise StorageError(
                "", f"the server's disk is full or cannot be written ({cause}); free some space"
            ) from None

    def _enqueue(self, job: Job) -> None:
        queue = self.queued_ids()
        if len(set(queue) & set(self._owned_ids(job.owner))) >= MAX_QUEUED_BY_OWNER:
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

    def _own(self, job_id: str, owner: str) -> Job:
        job = self.get(job_id)
        if job is None or not owner or job.owner != owner:
            raise InputError("", "only the browser that queued a run can change it")
        return job

    def _owned_ids(self, owner: str) -> list[str]:
        return self._listed(f"owner:{owner}")

    def _listed(self, key: str) -> list[str]:
        """A list of ids. A damaged one is worked out again from the records."""
        with suppress(ValueError):
            ids = self._cache.get(key, [])
            if isinstance(ids, list) and all(isinstance(job_id, str) for job_id in ids):
                return ids
        jobs = [self.get(name[4:]) for name in self._cache if name.startswith("job:")]
        oldest_first = sorted(filter(None, jobs), key=lambda job: job.created)
        return [j.id for j in oldest_first if key in (f"owner:{j.owner}", j.active and "queue")]

    def _write(self, job: Job) -> None:
        self._cache[f"job:{job.id}"] = job.model_dump(mode="json")

    def _unlist(self, key: str, job_id: str) -> None:
        self._cache[key] = [other for other in self._listed(key) if other != job_id]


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
