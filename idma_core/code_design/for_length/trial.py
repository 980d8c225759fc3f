"""What a design for a length is asked for, and one trial of it: codes and their measurement.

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

Stage = Literal["first", "styles", "final", "confirm"]


class ContestSettings(Model):
    """`fit` names the goal: the highest rates at the SNR, or else the path's at the lowest SNR.

    With `keep_rates`, the rates are those of the present codes. `seconds` of CPU time are shared
    among the measurements. Easy targets need far less.
    """

    options: DesignOptions = DesignOptions()
    fit: bool = True
    keep_rates: bool = False
    target: Target = Target()
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = 400.0


class Trial(Model):
    """Codes that are built by a `recipe` at `share` of the path's rates, and measured by `search`.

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
    def required_db(self) -> float:
        """The SNR needed, read cautiously: midway from the estimate to the top of its interval.

        It is infinite if the trial has no measurement, or never met its target.
        """
        measured = self.requirement
        if measured is None or measured.interval_db is None or measured.snr_db is None:
            return math.inf
        return (measured.snr_db + measured.interval_db[1]) / 2
