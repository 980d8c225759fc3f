"""Which runs this browser may see: its own, and the one whose link it opened."""

from idma_core import InputError
from idma_core.jobs import Job, Sweep, served_store

from ..widgets import jobs

_KINDS = ("simulate", "")  # "" is an unreadable record


def find_run(job_id: object) -> Job | None:
    """Knowing a run's id is what grants the right to read it."""
    job = served_store().get(job_id) if isinstance(job_id, str) and job_id.isalnum() else None
    return job if job and job.kind in _KINDS else None


def own_runs(owned: list[Job]) -> list[Job]:
    return [job for job in owned if job.kind in _KINDS]


def is_own(job: Job) -> bool:
    return bool(job.owner) and job.owner == jobs.browser_id()


def open_run(job: Job | None) -> Sweep | None:
    """`None` if there is no run, or its record cannot be read."""
    try:
        work = served_store().open(job) if job else None
    except (InputError, KeyError, TypeError):
        return None
    return work if isinstance(work, Sweep) else None
