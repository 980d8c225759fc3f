"""What a design for a length is asked for, and one trial of it: codes and their measurement.

A scenario's path, along which the users' MSEs fall from 1 to 0, gives each user a rate: these are
"the path's rates". A contest builds and measures codes in rounds of trials, and keeps the best.

These models are stored in job records, so their fields keep their names.
"""

import math
from typing import Annotated, Literal

from pydantic import Field

from ...model import Model, Number
from ...scenario import Scenario
from ...simulation.search.evidence import SearchSettings
from ...simulation.search.requirement import Requirement
from ...simulation.search.target import Target
from ..options import DesignOptions
from .candidates import Recipe

# In order: a quick first try, several styles of code at a target that is cheap to measure, the true
# target, and the winner again on frames that played no part in choosing it.
Stage = Literal["first", "styles", "final", "confirm"]


class ContestSettings(Model):
    """The goal of a design, the error rate that is its `target`, and the time that it may take.

    With `fit`, the goal is the highest rates that work at the scenario's SNR. Without, it is the
    lowest SNR for the path's rates. `keep_rates` overrides `fit`: it is then the lowest SNR for the
    rates of the present codes.

    `seconds` of CPU time are shared among the measurements. Easy targets need far less.
    """

    options: DesignOptions = DesignOptions()
    fit: bool = True
    keep_rates: bool = False
    target: Target = Target()
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = 400.0


class Trial(Model):
    """Codes that are built by a `recipe` at `share` × the path's rates, and measured by `search`.

    Building gives a `scenario` with the codes, or a `refusal` that says why there are none.
    Measuring gives the `requirement`, which holds the SNR at which they meet the search's target.
    """

    recipe: Recipe
    share: float
    stage: Stage
    search: SearchSettings
    scenario: Scenario | None = None
    refusal: str = ""
    requirement: Requirement | None = None
    has_ended: bool = False

    @property
    def ran_out_of_time(self) -> bool:
        """Whether its measurement ended with too few frames for an answer."""
        return self.requirement is not None and self.requirement.outcome == "out of time"

    @property
    def required_db(self) -> float:
        """The SNR needed, read cautiously: midway from the estimate to the top of its interval.

        It is infinite if the trial has no measurement, or never met its target.
        """
        measured = self.requirement
        if measured is None or measured.interval_db is None or measured.snr_db is None:
            return math.inf
        return (measured.snr_db + measured.interval_db[1]) / 2
