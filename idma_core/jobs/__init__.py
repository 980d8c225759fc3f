"""The job queue: records on disk, one dispatcher, and short tasks on shared workers."""

from .kinds.advice import AdviceJob
from .kinds.allocate import AllocateJob
from .kinds.baseline import BaselineJob
from .kinds.choose_design import Design, Method, design_request, method_of
from .kinds.design import DesignJob
from .kinds.length_design import LengthDesignJob
from .kinds.load import LoadJob
from .kinds.one_task import (
    CurvesJob,
    EstimateJob,
    LayersJob,
    MatrixJob,
    OneTask,
    SamplesJob,
    VerdictJob,
)
from .kinds.requests import requirement_request, step_request, verdict_request, without_snr_and_path
from .kinds.required import RequiredJob
from .kinds.simulation import SimulationJob
from .kinds.sweep import SweepJob
from .kinds.table import KINDS
from .proposals import Proposal, applied, belongs_to, proposal_notices
from .running.fairness import queue_positions
from .running.supervisor import local_store, served_store, worker_state
from .storage.record import Job
from .work import Json, run_here

__all__ = [
    "KINDS",
    "AdviceJob",
    "AllocateJob",
    "BaselineJob",
    "CurvesJob",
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
    "SimulationJob",
    "SweepJob",
    "VerdictJob",
    "applied",
    "belongs_to",
    "design_request",
    "local_store",
    "method_of",
    "proposal_notices",
    "queue_positions",
    "requirement_request",
    "run_here",
    "served_store",
    "step_request",
    "verdict_request",
    "without_snr_and_path",
    "worker_state",
]
