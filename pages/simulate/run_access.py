"""Which runs this browser may see: its own, and the one whose link it opened."""

import re

from idma_core import InputError, Scenario
from idma_core.jobs import Job, SimulationJob, served_store

from ..phrases import scenario_name
from ..widgets import jobs

_KINDS = ("simulate", "")  # the kinds of job that count as runs; "" is an unreadable record

_MAX_NAME_CHARACTERS = 190  # leaves room for a number after it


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


def automatic_name(scenario: Scenario) -> str:
    """The name of a new run of this scenario, which may get a number after it."""
    # Release 0.1 put `Edited:` before a stale name.
    valid_name = "" if scenario.name.startswith("Edited: ") else scenario.name
    return scenario_name(scenario.replace(name=valid_name[:_MAX_NAME_CHARACTERS]))


def is_automatic_name(name: str, scenario: Scenario) -> bool:
    """Whether a run still has the name that it got when it was queued, or run again."""
    pattern = re.escape(automatic_name(scenario)) + r"( \(\d+\))?(, again)*"
    return re.fullmatch(pattern, name) is not None
