"""The kinds of job. Records store these names, so a name never changes."""

from ..work import Work
from .advice import AdviceJob
from .allocate import AllocateJob
from .baseline import BaselineJob
from .design import DesignJob
from .length_design import LengthDesignJob
from .load import LoadJob
from .one_task import CurvesJob, EstimateJob, LayersJob, MatrixJob, SamplesJob, VerdictJob
from .required import RequiredJob
from .simulation import SimulationJob
from .sweep import SweepJob

KINDS: dict[str, type[Work]] = {
    "simulate": SimulationJob,
    "verdict": VerdictJob,
    "design": DesignJob,
    "length design": LengthDesignJob,
    "required": RequiredJob,
    "allocate": AllocateJob,
    "load": LoadJob,
    "sweep": SweepJob,
    "advice": AdviceJob,
    "samples": SamplesJob,
    "estimate": EstimateJob,
    "curves": CurvesJob,
    "layers": LayersJob,
    "matrix": MatrixJob,
    "baseline": BaselineJob,
}
