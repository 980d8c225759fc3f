"""The kinds of job. Records store these names, so a name never changes."""

from .design import DesignJob
from .one_task import SamplesJob, VerdictJob
from .sweep import Sweep
from .work import Work

KINDS: dict[str, type[Work]] = {
    "simulate": Sweep,
    "verdict": VerdictJob,
    "design": DesignJob,
    "samples": SamplesJob,
}
