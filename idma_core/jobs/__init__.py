"""The job queue: records on disk, one dispatcher, and short tasks on shared workers."""

from .allocate import AllocateJob
from .baseline import BaselineJob
from .choose_design import Design, Method, design_request
from .design import DesignJob
from .fairness import queue_positions
from .kinds import KINDS
from .length_design import LengthDesignJob
from .load import LoadJob
from .one_task import EstimateJob, LayersJob, MatrixJob, OneTask, SamplesJob, VerdictJob
from .proposals import Proposal, applied, belongs_to, proposal_notices
from .record import Job
from .required import RequiredJob
from .supervisor import local_store, served_store, worker_state
from .sweep import Sweep
from .work import Json

__all__ = [
    "KINDS",
    "AllocateJob",
    "BaselineJob",
    "Design",
    "DesignJob",
    "EstimateJob",
    "Job",
    "Json",
    "LayersJob",
    "LengthDesignJob",
    "LoadJob",
    "MatrixJob",
    "Method",
    "OneTask",
    "Proposal",
    "RequiredJob",
    "SamplesJob",
    "Sweep",
    "VerdictJob",
    "applied",
    "belongs_to",
    "design_request",
    "local_store",
    "proposal_notices",
    "queue_positions",
    "served_store",
    "worker_state",
]
