"""What a search for the SNR that meets a target is asked to do."""

from typing import Annotated, Self

from pydantic import Field

from ...model import Count, Model, Number
from ...scenario import MAX_SNR_DB, MIN_SNR_DB, Scenario
from ..cost import check_simulation
from ..settings import MAX_FRAMES, SimulationSettings
from .target import Target


class SearchSettings(Model):
    """The `target` of a search, the frames that it runs, and when it ends.

    It ends once `frame_errors` frames have failed near the target, and the 95% interval reaches no
    further than `within_db`; or else after `seconds` of CPU time, or `frames` frames.

    `frame` has the length, iterations, schedule and seed. `start_db` is where to look first.
    """

    target: Target = Target()
    frame: SimulationSettings = SimulationSettings(snr_db=(0.0,))
    within_db: Annotated[Number, Field(ge=0.005, le=3)] = 0.08
    frame_errors: Annotated[Count, Field(ge=1, le=MAX_FRAMES)] = 25
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = 120.0
    frames: Annotated[Count, Field(ge=1, le=MAX_FRAMES)] = MAX_FRAMES
    start_db: Annotated[Number, Field(ge=MIN_SNR_DB, le=MAX_SNR_DB)] | None = None

    def checked(self, scenario: Scenario) -> Self:
        """Return these settings with `frame` fitted to the scenario, or raise `InputError`."""
        return self.replace(frame=check_simulation(scenario, self.frame))
