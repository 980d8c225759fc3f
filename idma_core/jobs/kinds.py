"""The kinds of job. Records store these names, so a name never changes."""

from .design import Designing
from .sweep import Sweep
from .verdict import Judging
from .work import Work

KINDS: dict[str, type[Work]] = {"simulate": Sweep, "verdict": Judging, "design": Designing}
