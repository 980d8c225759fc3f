"""Job records and lists of their ids on disk: reading, writing, and surviving damage.

Keys: `job:ID` holds a record, `queue` the active ids in arrival order, `owner:OWNER` a browser's
ids, `shared` those of the shared results, and `workers` what the dispatcher says of its workers.
A shared result is a job that any page may ask for by its content, and is in no browser's list.
"""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ...errors import InputError
from .disk import damaged_store, open_table
from .record import Job, WorkerReport

RESERVE_BYTES = 4_000_000  # kept back, so that there is room to record that the disk is full


class StorageError(InputError):
    """A change could not be written, and the store is as it was before."""


class JobRecords:
    """The records in `folder`, with no rules on who may add or change them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._table = open_table(folder)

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

    def report_workers(self, report: WorkerReport) -> None:
        with suppress(StorageError), self._transaction():
            self._table["workers"] = report.model_dump(mode="json")

    def workers(self) -> WorkerReport:
        """The dispatcher's last report. Until there is one, the workers are not ready."""
        try:
            return WorkerReport.parse(self._read("workers") or {"compiling": True})
        except StorageError as error:
            return WorkerReport(problem=error.message)
        except ValueError:
            return WorkerReport()

    def release_reserve(self) -> None:
        """Free the space kept back for recording that the disk is full."""
        (self.folder / "reserve").unlink(missing_ok=True)

    def keep_reserve(self) -> None:
        """Set space aside for recording that the disk is full, while it has plenty."""
        reserve = self.folder / "reserve"
        if not reserve.exists() and shutil.disk_usage(self.folder).free > 4 * RESERVE_BYTES:
            with suppress(OSError):
                reserve.write_bytes(os.urandom(RESERVE_BYTES))

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        """Make the block's changes all or none. Raises `StorageError` if they cannot be written."""
        try:
            with self._table.transaction():
                yield
        except (sqlite3.OperationalError, OSError) as error:
            raise StorageError(
                "", f"the server's disk is full or cannot be written ({error}); free some space"
            ) from None
        except sqlite3.DatabaseError as error:
            raise StorageError("", damaged_store(self.folder, error).message) from None

    def _read(self, key: str) -> Any:
        """The value under `key`, or `None`.

        Raises `ValueError` if the entry is damaged, and `StorageError` if the database is.
        """
        try:
            return self._table.get(key)
        except sqlite3.DatabaseError as error:
            raise StorageError("", damaged_store(self.folder, error).message) from None

    def _remove(self, job_id: str, list_key: str) -> None:
        """Delete a job's record, and take it off the queue and off that list."""
        self._unlist("queue", job_id)
        self._unlist(list_key, job_id)
        self._table.delete(f"job:{job_id}")

    def _owned_ids(self, owner: str) -> list[str]:
        return self._listed(f"owner:{owner}")

    def _listed(self, key: str) -> list[str]:
        """The list of ids under `key`. A damaged one is worked out again from the records."""
        try:
            ids = self._read(key) or []
            if isinstance(ids, list) and all(isinstance(job_id, str) for job_id in ids):
                return ids
        except StorageError:
            raise
        except ValueError:
            pass
        record_keys = [name for name in self._table if name.startswith("job:")]
        jobs = [self.get(name.removeprefix("job:")) for name in record_keys]
        oldest_first = sorted(filter(None, jobs), key=lambda job: job.created)
        return [job.id for job in oldest_first if key in _lists_of(job)]

    def _write(self, job: Job) -> None:
        self._table[f"job:{job.id}"] = job.model_dump(mode="json")

    def _unlist(self, key: str, job_id: str) -> None:
        self._table[key] = [other for other in self._listed(key) if other != job_id]


def _lists_of(job: Job) -> list[str]:
    """The keys of the lists that the job belongs in."""
    keys = ["shared" if job.shared else f"owner:{job.owner}"]
    if job.active:
        keys.append("queue")
    return keys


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
