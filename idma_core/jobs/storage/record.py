"""A job as it is stored: what was asked for, by whom, and how far it has come."""

from typing import Literal

from ...model import Model
from ..work import Json

Status = Literal["queued", "running", "done", "cancelled", "failed"]


class Job(Model):
    """`format` numbers this layout; `version` is the release that queued the job.

    `settings` and `state` belong to the `kind`. The scenario stays plain JSON, so that listing
    jobs validates none. A `shared` job is a result that any page may ask for by its content; it is
    in nobody's list, and old ones make way. The `owner` is the browser that queued the job.
    `worker_seconds` is its CPU time so far, and `estimated_seconds` a guess at the total.
    """

    format: Literal[1] = 1
    id: str
    kind: str
    name: str
    owner: str
    version: str
    created: float
    scenario: Json
    settings: Json
    state: Json
    status: Status = "queued"
    progress: float = 0.0
    estimated_seconds: float = 0.0
    worker_seconds: float = 0.0
    error: str = ""
    shared: bool = False

    @property
    def active(self) -> bool:
        return self.status in ("queued", "running")


class WorkerReport(Model):
    """What the dispatcher last said of its workers. `running` holds the ids of their jobs."""

    count: int = 0
    compiling: bool = False
    problem: str = ""
    running: tuple[str, ...] = ()
