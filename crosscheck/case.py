"""What a check is given, and the two ways in which it does not pass."""

import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from idma_core import Scenario
from idma_core.scenario_file import parse_scenario

Json = dict[str, Any]
RECEIVER_KEYS = (
    "receiver",
    "estimation",
    "decoder",
    "scale",
    "offset",
    "iterations",
    "inner",
    "schedule",
)


class Fault(AssertionError):
    """The product said something false."""


class NotApplicable(Exception):
    """The check says nothing about this case."""


@dataclass(frozen=True)
class Case:
    """Plain JSON, so that a failure can be printed and run again.

    `system` is a scenario file. The others are keywords of the public calls: `run` of `simulate`,
    `target` and `search` of `required`, `design` of `design`, `allocation` of `allocate`, and
    `sweep` of `sweep`. Checks choose their SNR as `above_limit_db` over the Shannon limit.
    """

    system: Json
    run: Json
    target: Json
    search: Json
    design: Json
    allocation: Json
    above_limit_db: float
    sweep: Json = field(default_factory=dict)

    @cached_property
    def scenario(self) -> Scenario:
        return parse_scenario(json.dumps(self.system).encode())

    @property
    def snr_db(self) -> float:
        return round(min(self.scenario.shannon_limit_db() + self.above_limit_db, 60), 2)

    @property
    def receiver(self) -> Json:
        """The keywords that `simulate` and `required` share."""
        return {key: self.run[key] for key in (*RECEIVER_KEYS, "seed")}

    @property
    def ideal(self) -> Scenario:
        """The scenario with the receiver that the models describe."""
        return self.scenario.replace(receiver={}, pilots=None)

    def as_text(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)


def expect(holds: object, message: str) -> None:
    if not holds:
        raise Fault(message)


def need(holds: object) -> None:
    if not holds:
        raise NotApplicable
