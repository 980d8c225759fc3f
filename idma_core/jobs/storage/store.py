"""Job records and the bounded queue, shared by the web processes and the dispatcher.

Keys: `job:ID` holds a record, `queue` the active ids in arrival order, `owner:OWNER` a browser's
ids, `shared` those of the shared results, `wanted` when each browser last asked for the unfinished
ones, and `workers` what the dispatcher says of its workers. Each change is one transaction.
"""

import hashlib
import json
import os
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ...environment import Limits, jobs_folder
from ...errors import InputError
from ...scenario import Scenario
from ...simulation import Results
from ...version import VERSION
from ..kinds.table import KINDS
from ..work import Json, Work
from .disk import damaged_store, open_cache
from .matrix_store import MatrixStore
from .record import Job, WorkerReport

MAX_SHARED = 200
MAX_NAME = 200
RETRY_SECONDS = 120  # after which a shared job that failed is tried again
WANTED_SECONDS = 8.0
RESERVE_BYTES = 4_000_000


class StorageError(InputError):
    """A change could not be written, and the store is as it was before."""


class JobStore:
    def __init__(self, folder: Path | None = None, limits: Limits | None = None) -> None:
        self.folder = folder or jobs_folder()
        self.limits = limits or Limits.from_environment()
        self._cache = open_cache(self.folder)
        self.matrices = MatrixStore(self.folder / "matrices", self._make_room)

    def submit(self, kind: str, scenario: Scenario, settings: Json, owner: str, name: str) -> Job:
        """Queue a job, or raise `InputError` if it is unusable or there is no room."""
        job = self._new(kind, scenario, settings, owner, name)
        with self._transaction():
            self._file(job)
            self._enqueue(job)
        return job

    def adopt(self, results: Results, owner: str, name: str) -> Job:
        """Keep a simulation that was run elsewhere, as an ended job."""
        settings = results.settings.model_dump(mode="json")
        points = [tally.model_dump(mode="json") for tally in results.tallies]
        job = self._new("simulate", results.scenario, settings, owner, name[:MAX_NAME])
        job = job.replace(state=job.state | {"points": points}, version=results.version)
        progress = self.open(job).progress()
        job = job.replace(progress=progress, status="done" if progress >= 1 else "cancelled")
        with self._transaction():
            self._file(job)
            self._write(job)
        return job

    def share(self, kind: str, scenario: Scenario, settings: Json, owner: str) -> Job:
        """The job with this content, queued in the owner's name if nobody has asked for it yet.

        Whoever waits for it must ask again within `WANTED_SECONDS`, or it is dropped.
        """
        job_id = self.shared_id(kind, scenario, settings)
        job = self.get(job_id)
        if job is None or (job.status == "failed" and time.time() > job.created + RETRY_SECONDS):
            job = self._new(kind, scenario, settings, owner, kind).replace(id=job_id, shared=True)
            with self._transaction():
                self._remove(job_id, "shared")
                self._make_room(len(job.model_dump_json()))
                self._cache["shared"] = [*self._listed("shared"), job_id]
                self._enqueue(job)
                self._want(job_id, owner, time.time())
        elif job.active and self._wanted().get(job_id, {}).get(owner, 0) < time.time() - 1:
            with self._transaction():
                self._want(job_id, owner, time.time())
        return job

    def shared_id(self, kind: str, scenario: Scenario, settings: Json) -> str:
        content = [VERSION, kind, self.matrices.by_reference(scenario), settings]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]

    def withdraw(self, job_id: str, owner: str) -> None:
        """The owner no longer waits for this shared job."""
        if owner in self._wanted().get(job_id, {}):
            with self._transaction():
                self._want(job_id, owner, 0.0)
            self.drop_unwanted()

    def drop_unwanted(self) -> None:
        """Remove the unfinished shared jobs that no page has asked for lately."""

        def unwanted() -> list[str]:
            wanted, shared = self._wanted(), set(self._listed("shared"))
            waiting = [job_id for job_id in self.queued_ids() if job_id in shared]
            since = time.time() - WANTED_SECONDS
            return [id_ for id_ in waiting if max(wanted.get(id_, {}).values(), default=0) < since]

        if unwanted():
            with suppress(StorageError), self._transaction():
                for job_id in unwanted():
                    self._remove(job_id, "shared")

    def _wanted(self) -> dict[str, dict[str, float]]:
        with suppress(ValueError):
            return dict(self._read("wanted") or {})
        return {}

    def _want(self, job_id: str, owner: str, at: float) -> None:
        queued = set(self.queued_ids())
        wanted = {id_: askers for id_, askers in self._wanted().items() if id_ in queued}
        self._cache["wanted"] = wanted | {job_id: wanted.get(job_id, {}) | {owner: at}}

    def open(self, job: Job) -> Work:
        """The job's work, from its checkpoint."""
        return KINDS[job.kind](self.matrices.resolve(job.scenario), job.settings, job.state)

    def requeue(self, job_id: str, owner: str, settings: Json) -> None:
        """Carry on one of the owner's ended jobs from its checkpoint, under new settings."""
        job = self._own(job_id, owner).replace(settings=settings, status="queued", error="")
        if job.worker_seconds >= self.limits.job_seconds:
            raise InputError("", self.limits.out_of_time())
        work = self.open(job)
        changes = {"progress": work.progress(), "estimated_seconds": work.estimated_seconds()}
        with self._transaction():
            if not self._own(job_id, owner).active:
                self._enqueue(job.replace(**changes))

    def rename(self, job_id: str, owner: str, name: str) -> None:
        if not 0 < len(name.strip()) <= MAX_NAME:
            raise InputError("name", f"must have 1 to {MAX_NAME} characters")
        with self._transaction():
            self._write(self._own(job_id, owner).replace(name=name.strip()))

    def get(self, job_id: str) -> Job | None:
        """The record; a failed job with no content if it cannot be read; `None` if unknown."""
        try:
            data = self._read(f"job:{job_id}")
            return None if data is None else Job.parse(data)
        except StorageError:
            raise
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
                self._remove(job_id, f"owner:{owner}")

    def report_workers(self, report: WorkerReport) -> None:
        with suppress(StorageError), self._transaction():
            self._cache["workers"] = report.model_dump(mode="json")

    def workers(self) -> WorkerReport:
        try:
            return WorkerReport.parse(self._read("workers") or {})
        except StorageError as error:
            return WorkerReport(problem=error.message)
        except ValueError:
            return WorkerReport()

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
        except sqlite3.DatabaseError as error:
            raise StorageError("", damaged_store(self.folder, error).message) from None

    def _new(self, kind: str, scenario: Scenario, settings: Json, owner: str, name: str) -> Job:
        work = KINDS[kind](scenario, settings)
        return Job(
            id=secrets.token_hex(16),
            kind=kind,
            name=name,
            owner=owner,
            version=VERSION,
            created=time.time(),
            scenario=self.matrices.by_reference(scenario),
            settings=settings,
            state=work.checkpoint(),
            estimated_seconds=work.estimated_seconds(),
        )

    def _file(self, job: Job) -> None:
        self._make_room(len(job.model_dump_json()))
        owned = self._owned_ids(job.owner)
        if len(owned) >= self.limits.kept_each:
            raise InputError("", f"you keep {len(owned)} jobs, the most allowed; delete some first")
        self._cache[f"owner:{job.owner}"] = [*owned, job.id]

    def _make_room(self, more: int) -> None:
        """Shared results can be computed again, so the oldest make way."""
        queued, shared = set(self.queued_ids()), self._listed("shared")
        for i, old in enumerate(job_id for job_id in shared if job_id not in queued):
            if len(shared) - i < MAX_SHARED and self._has_room(more):
                break
            with self._transaction():
                self._remove(old, "shared")
        if not self._has_room(more):
            raise InputError(
                "",
                f"the server's store has reached its {self.limits.store_mb:,} MB; delete runs, "
                "or have IDMA_MAX_STORE_MB raised",
            )

    def _has_room(self, more: int) -> bool:
        """Pages that a transaction has just freed do not count."""
        ((free, size),) = self._cache._sql("SELECT * FROM pragma_freelist_count, pragma_page_size")
        used = self._cache.volume() - free * size + self.matrices.size()
        return bool(used + more <= self.limits.store_mb * 1e6)

    def _read(self, key: str) -> Any:
        """Raises `ValueError` if the entry is damaged, and `StorageError` if the database is."""
        try:
            return self._cache.get(key)
        except sqlite3.DatabaseError as error:
            raise StorageError("", damaged_store(self.folder, error).message) from None

    def _enqueue(self, job: Job) -> None:
        """Shared jobs are counted apart, so that a full queue of runs holds up no verdict."""
        alike = self._active(job.shared)
        if sum(other.owner == job.owner for other in alike) >= self.limits.queued_each:
            raise InputError(
                "",
                f"you have {self.limits.queued_each} unfinished jobs, the most allowed; "
                "cancel one or let one finish",
            )
        if len(alike) >= self.limits.queued:
            raise InputError(
                "", f"the queue is full ({len(alike)} jobs); try again when one has finished"
            )
        self._cache["queue"] = [*self.queued_ids(), job.id]
        self._write(job)

    def _active(self, shared: bool) -> list[Job]:
        marked = set(self._listed("shared"))
        chosen = (job_id for job_id in self.queued_ids() if (job_id in marked) == shared)
        return [job for job in map(self.get, chosen) if job]

    def _remove(self, job_id: str, list_key: str) -> None:
        self._unlist("queue", job_id)
        self._unlist(list_key, job_id)
        self._cache.delete(f"job:{job_id}")

    def _own(self, job_id: str, owner: str) -> Job:
        job = self.get(job_id)
        if job is None or not owner or job.owner != owner or job.shared:
            raise InputError("", "only the browser that queued a run can change it")
        return job

    def _owned_ids(self, owner: str) -> list[str]:
        return self._listed(f"owner:{owner}")

    def _listed(self, key: str) -> list[str]:
        """A list of ids. A damaged one is worked out again from the records."""
        try:
            ids = self._read(key) or []
            if isinstance(ids, list) and all(isinstance(job_id, str) for job_id in ids):
                return ids
        except StorageError:
            raise
        except ValueError:
            pass
        jobs = [self.get(name[4:]) for name in self._cache if name.startswith("job:")]
        oldest_first = sorted(filter(None, jobs), key=lambda job: job.created)
        return [job.id for job in oldest_first if key in _lists_of(job)]

    def _write(self, job: Job) -> None:
        self._cache[f"job:{job.id}"] = job.model_dump(mode="json")

    def _unlist(self, key: str, job_id: str) -> None:
        self._cache[key] = [other for other in self._listed(key) if other != job_id]


def _lists_of(job: Job) -> list[str]:
    return ["shared" if job.shared else f"owner:{job.owner}", *["queue"] * job.active]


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
