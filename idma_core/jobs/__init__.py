"""The job queue: records on disk, one dispatcher, and short tasks on shared workers."""

from .design import DesignJob
from .fairness import queue_positions
from .kinds import KINDS
from .one_task import EstimateJob, LayersJob, MatrixJob, OneTask, SamplesJob, VerdictJob
from .record import Job
from .supervisor import local_store, served_store, worker_state
from .sweep import Sweep
from .work import Json

__all__ = [
    "KINDS",
    "DesignJob",
    "EstimateJob",
    "Job",
    "Json",
    "LayersJob",
    "MatrixJob",
    "OneTask",
    "SamplesJob",
    "Sweep",
    "VerdictJob",
    "local_store",
    "queue_positions",
    "served_store",
    "worker_state",
]
