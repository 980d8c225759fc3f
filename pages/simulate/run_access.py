"""Which runs this browser may see: its own, and the one whose link it opened."""

from idma_core import InputError
from idma_core.jobs import Job, SimulationJob, served_store

from ..widgets import jobs

_KINDS = ("simulate", "")  # "" is an unreadable record


def find_run(job_id: object) -> Job | None:
    """The run with this id, or `None`. Knowing a run's id is what grants the right to read it."""
    job = served_store().get(job_id) if isinstance(job_id, str) and job_id.isalnum() else None
    return job if job and job.kind in _KINDS else None


def runs_among(all_jobs: list[Job]) -> list[Job]:
    return [job for job in all_jobs if job.kind in _KINDS]


def belongs_to_browser(job: Job) -> bool:
    return bool(job.owner) and job.owner == jobs.browser_id()


def open_run(job: Job | None) -> SimulationJob | None:
    """A run's settings and counts; `None` if there is no run, or its record cannot be read."""
    try:
        work = served_store().open(job) if job else None
    except (InputError, KeyError, TypeError):
        return None
    return work if isinstance(work, SimulationJob) else None
