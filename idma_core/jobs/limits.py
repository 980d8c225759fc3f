"""What one server lets its visitors use. Each limit has an environment variable."""

import os
from dataclasses import dataclass, fields
from typing import Self

from ..errors import InputError
from ..numbers import parse_count

OUT_OF_TIME = (
    "it has used the {:,} s of CPU time that this server allows a job; its results so far are "
    "kept. Use the command line for more"
)


@dataclass(frozen=True)
class Limits:
    """`queued` is `IDMA_MAX_QUEUED`, and so on. Those that end in `each` are for one browser."""

    queued: int = 128
    queued_each: int = 8
    kept_each: int = 200
    job_seconds: int = 6 * 3600
    store_mb: int = 2000

    @classmethod
    def from_environment(cls) -> Self:
        given = {}
        for field in fields(cls):
            variable = f"IDMA_MAX_{field.name.upper()}"
            if text := os.environ.get(variable, "").strip():
                given[field.name] = parse_count(text, variable)
                if given[field.name] < 1:
                    raise InputError(variable, f"must be 1 or more, not {text}")
        return cls(**given)
