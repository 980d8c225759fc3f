"""The kinds of job. Records store these names, so a name never changes."""

from .design import Designing
from .single import Judging, Sampling
from .sweep import Sweep
from .work import Work

KINDS: dict[str, type[Work]] = {
    "simulate": Sweep,
    "verdict": Judging,
    "design": Designing,
    "samples": Sampling,
}
