"""The bounded queue of jobs, shared by the web processes and the dispatcher.

An *owner* is a browser. A job is in its owner's list, unless it is *shared*: a result that any page
may ask for by its content. Its *asker* is an owner, or `owner/kind` if the kind is a measurement.

These are the rules: who may add or change a job, how many fit, and when a shared result makes way.
The key `queue` lists the active ids, `owner:OWNER` a browser's, and `shared` those of the shared
results. `wanted` says when each asker last asked for the unfinished ones. Each change is one
transaction.
"""

import hashlib
import json
import secrets
import time
from contextlib import suppress
from pathlib import Path

from ...environment import Limits, jobs_folder
from ...errors import InputError
from ...scenario import Scenario
from ...simulation import Results
from ...version import VERSION
from ..kinds.table import KINDS
from ..work import Json, Request, SharesParts, Work
from .matrix_store import MatrixStore
from .record import Job
from .records import JobRecords, StorageError

MAX_SHARED = 200  # results that are kept
MAX_NAME = 200  # characters
RETRY_SECONDS = 120  # after which a shared job that failed is tried again
WANTED_SECONDS = 8.0  # after which an unfinished shared job that nobody asks for is dropped
_MEASUREMENTS = ("required", "simulate", "sweep")  # the kinds that go on when their page is left
_RENEW_SECONDS = 1  # asking again sooner than this writes nothing


class JobStore(JobRecords):
    """The base class reads and writes records and lists, and this one decides what is written."""

    def __init__(self, folder: Path | None = None, limits: Limits | None = None) -> None:
        self.limits = limits or Limits.from_environment()
        super().__init__(folder or jobs_folder())
        self.matrices = MatrixStore(self.folder / "matrices", self._make_room)

    def submit(self, kind: str, scenario: Scenario, settings: Json, owner: str, name: str) -> Job:
        """Queue a job, or raise `InputError` if it is unusable or there is no room."""
        job = self._new(kind, scenario, settings, owner, name)
        with self._transaction():
            self._add_to_owner(job)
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
            self._add_to_owner(job)
            self._write(job)
        return job

    def share(self, kind: str, scenario: Scenario, settings: Json, owner: str) -> Job:
        """The job with this content, queued in the owner's name if nobody has asked for it yet.

        Whoever waits for it must ask again within `WANTED_SECONDS`, or it is dropped. But a
        measurement goes on until its owner asks for others of its kind.
        """
        asker = f"{owner}/{kind}" if kind in _MEASUREMENTS else owner
        job_id = self.shared_id(kind, scenario, settings)
        job = self.get(job_id)
        if job is None or _is_to_be_queued(job):
            state = job.state if job and job.status == "cancelled" else None
            job = self._new(kind, scenario, settings, owner, name=kind, state=state)
            job = job.replace(id=job_id, shared=True)
            with self._transaction():
                self._remove(job_id, "shared")
                self._make_room(len(job.model_dump_json()))
                self._table["shared"] = [*self._listed("shared"), job_id]
                self._enqueue(job)
                self._want(job_id, asker, time.time())
        elif job.active:
            last_asked = self._wanted().get(job_id, {}).get(asker, 0)
            if last_asked < time.time() - _RENEW_SECONDS:
                with self._transaction():
                    self._want(job_id, asker, time.time())
        return job

    def keep_part(self, request: Request, state: Json) -> None:
        """Keep what another job has found as the shared result, unless there is one.

        If it is not yet as precise as the request asks, it rests as a cancelled job until it is
        asked for, and then goes on.
        """
        job_id = self.shared_id(*request)
        job = self._new(*request, owner="", name=request.kind, state=state)
        status = "done" if job.progress >= 1 else "cancelled"
        with suppress(InputError), self._transaction():  # a full store loses only the short cut
            if self.get(job_id) is None:
                self._make_room(len(job.model_dump_json()))
                self._table["shared"] = [*self._listed("shared"), job_id]
                self._write(job.replace(id=job_id, shared=True, status=status))

    def _shared_state(self, request: Request) -> Json | None:
        """The state of the shared result, if that is at rest and has not failed."""
        job = self.get(self.shared_id(*request))
        return job.state if job and job.status in ("done", "cancelled") else None

    def shared_id(self, kind: str, scenario: Scenario, settings: Json) -> str:
        """The id of the shared job with this content, under this release."""
        content = [VERSION, kind, self.matrices.by_reference(scenario), settings]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]

    def withdraw(self, job_id: str, owner: str) -> None:
        """Note that the owner no longer waits for this shared job."""
        for asker in self._wanted().get(job_id, {}):
            if asker.partition("/")[0] == owner:
                with self._transaction():
                    self._want(job_id, asker, at=0.0)
                self.drop_unwanted()

    def drop_unwanted(self) -> None:
        """Remove the unfinished shared jobs that no page has asked for lately."""

        def unwanted() -> list[str]:
            wanted = self._wanted()
            shared = set(self._listed("shared"))
            waiting = [job_id for job_id in self.queued_ids() if job_id in shared]
            return [id_ for id_ in waiting if not _is_wanted(wanted.get(id_, {}), wanted)]

        if unwanted():
            with suppress(StorageError), self._transaction():
                for job_id in unwanted():
                    self._remove(job_id, "shared")

    def _wanted(self) -> dict[str, dict[str, float]]:
        """For each unfinished shared job, when each asker last asked for it."""
        with suppress(ValueError):
            return dict(self._read("wanted") or {})
        return {}

    def _want(self, job_id: str, asker: str, at: float) -> None:
        """Note that the asker asked for this job `at` that time, and forget the ended jobs.

        A time of 0 withdraws its wish.
        """
        queued = set(self.queued_ids())
        wanted = {id_: askers for id_, askers in self._wanted().items() if id_ in queued}
        self._table["wanted"] = wanted | {job_id: wanted.get(job_id, {}) | {asker: at}}

    def open(self, job: Job) -> Work:
        """The job's work, from its checkpoint."""
        return KINDS[job.kind](self.matrices.resolve(job.scenario), job.settings, job.state)

    def requeue(self, job_id: str, owner: str, settings: Json) -> None:
        """Carry on one of the owner's ended jobs from its checkpoint, under new settings."""
        job = self._job_of_owner(job_id, owner).replace(
            settings=settings, status="queued", error=""
        )
        if job.worker_seconds >= self.limits.job_seconds:
            raise InputError("", self.limits.out_of_time())
        work = self.open(job)
        changes = {"progress": work.progress(), "estimated_seconds": work.estimated_seconds()}
        with self._transaction():
            if not self._job_of_owner(job_id, owner).active:
                self._enqueue(job.replace(**changes))

    def rename(self, job_id: str, owner: str, name: str) -> None:
        if not 0 < len(name.strip()) <= MAX_NAME:
            raise InputError("name", f"must have 1 to {MAX_NAME} characters")
        with self._transaction():
            self._write(self._job_of_owner(job_id, owner).replace(name=name.strip()))

    def cancel(self, job_id: str, owner: str) -> None:
        """Stop one of the owner's jobs, keeping its results so far."""
        if job_id in self._owned_ids(owner):
            self.update(job_id, status="cancelled")

    def delete(self, job_id: str, owner: str) -> None:
        """Remove one of the owner's jobs, with its results."""
        with self._transaction():
            if job_id in self._owned_ids(owner):
                self._remove(job_id, f"owner:{owner}")

    def _new(
        self,
        kind: str,
        scenario: Scenario,
        settings: Json,
        owner: str,
        name: str,
        state: Json | None = None,
    ) -> Job:
        work = KINDS[kind](scenario, settings, state)
        if isinstance(work, SharesParts):
            work.borrow(self._shared_state)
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
            progress=work.progress(),
            estimated_seconds=work.estimated_seconds(),
        )

    def _add_to_owner(self, job: Job) -> None:
        """Add the job to its owner's list, or raise `InputError` if there is no room."""
        self._make_room(len(job.model_dump_json()))
        owned = self._owned_ids(job.owner)
        if len(owned) >= self.limits.kept_each:
            raise InputError("", f"you keep {len(owned)} jobs, the most allowed; delete some first")
        self._table[f"owner:{job.owner}"] = [*owned, job.id]

    def _make_room(self, more_bytes: int) -> None:
        """Remove the oldest shared results, which can be computed again, until the bytes fit."""
        queued = set(self.queued_ids())
        shared = self._listed("shared")
        ended = [job_id for job_id in shared if job_id not in queued]
        for removed, old in enumerate(ended):
            if len(shared) - removed < MAX_SHARED and self._has_room(more_bytes):
                break
            with self._transaction():
                self._remove(old, "shared")
        if not self._has_room(more_bytes):
            raise InputError(
                "",
                f"the server's store has reached its {self.limits.store_mb:,} MB; delete runs, "
                "or have IDMA_MAX_STORE_MB raised",
            )

    def _has_room(self, more_bytes: int) -> bool:
        used_bytes = self._table.volume() + self.matrices.size()
        return used_bytes + more_bytes <= self.limits.store_mb * 1e6

    def _enqueue(self, job: Job) -> None:
        """Write the job and queue it, or raise `InputError` if the queue is full.

        Shared jobs are counted apart, so that a full queue of runs holds up no page's answer.
        """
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
        self._table["queue"] = [*self.queued_ids(), job.id]
        self._write(job)

    def _active(self, shared: bool) -> list[Job]:
        """The queued jobs that are shared, or else those that are not."""
        shared_ids = set(self._listed("shared"))
        chosen = (job_id for job_id in self.queued_ids() if (job_id in shared_ids) == shared)
        return [job for job in map(self.get, chosen) if job]

    def _job_of_owner(self, job_id: str, owner: str) -> Job:
        job = self.get(job_id)
        if job is None or not owner or job.owner != owner or job.shared:
            raise InputError("", "only the browser that queued a run can change it")
        return job


def _is_wanted(asked_at: dict[str, float], wanted: dict[str, dict[str, float]]) -> bool:
    """Whether a job was asked for lately, or is among someone's latest measurements."""
    for asker, at in asked_at.items():
        latest = time.time()
        is_measurement = "/" in asker
        if is_measurement:
            latest = max(askers.get(asker, 0) for askers in wanted.values())
        if at > 0 and at >= latest - WANTED_SECONDS:
            return True
    return False


def _is_to_be_queued(shared: Job) -> bool:
    """Whether a shared job that is asked for has more to do, or deserves another try."""
    if shared.status == "failed":
        return time.time() > shared.created + RETRY_SECONDS
    return shared.status == "cancelled"
