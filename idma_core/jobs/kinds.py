"""The kinds of job. Records store these names, so a name never changes."""

from .design import DesignJob
from .one_task import EstimateJob, LayersJob, MatrixJob, SamplesJob, VerdictJob
from .sweep import Sweep
from .work import Work

KINDS: dict[str, type[Work]] = {
    "simulate": Sweep,
    "verdict": VerdictJob,
    "design": DesignJob,
    "samples": SamplesJob,
    "estimate": EstimateJob,
    "layers": LayersJob,
    "matrix": MatrixJob,
}
