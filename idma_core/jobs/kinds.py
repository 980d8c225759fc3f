"""The kinds of job. Records store these names, so a name never changes."""

from .sweep import Sweep
from .work import Work

KINDS: dict[str, type[Work]] = {"simulate": Sweep}
