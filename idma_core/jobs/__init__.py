"""The job queue: records on disk, one dispatcher, and short tasks on shared workers."""

from .design import DesignJob
from .fairness import queue_positions
from .one_task import SamplesJob, VerdictJob
from .pool import worker_count
from .record import Job
from .supervisor import local_store, served_store, worker_state
from .sweep import Sweep
from .work import Json

__all__ = [
    "DesignJob",
    "Job",
    "Json",
    "SamplesJob",
    "Sweep",
    "VerdictJob",
    "local_store",
    "queue_positions",
    "served_store",
    "worker_count",
    "worker_state",
]
