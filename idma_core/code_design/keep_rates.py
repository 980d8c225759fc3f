"""Codes at the present ones' rates with a lower threshold, for very long frames.

A `Refinement` lowers the DE threshold of new codes, step by step. They replace the present ones
only if they are better.
"""

import math

from ..analysis import de_verdict, exit_verdict
from ..errors import InputError
from ..model import Model
from ..scenario import Scenario
from .for_length.constants import WORTHWHILE_GAIN_DB
from .matching import for_present_rates
from .options import DesignOptions
from .refine import Refinement, refine_step, start_refinement


class Improvement(Model):
    """The `present` codes have the threshold `present_db`, or none.

    There is no `refinement` if no codes of their rates could be made to decode.
    """

    present: Scenario
    present_db: float | None
    refinement: Refinement | None

    @property
    def done(self) -> bool:
        return self.refinement is None or self.refinement.done

    @property
    def progress(self) -> float:
        return self.refinement.progress if self.refinement else 1.0

    @property
    def winner(self) -> Refinement | None:
        """The refinement, if its codes are better than the present ones."""
        to_beat_db = math.inf if self.present_db is None else self.present_db - WORTHWHILE_GAIN_DB
        if self.refinement and self.refinement.threshold_db <= to_beat_db:
            return self.refinement
        return None

    @property
    def best(self) -> Scenario:
        return self.winner.scenario if self.winner else self.present

    def summary(self) -> str:
        before = "no threshold" if self.present_db is None else f"{self.present_db:.3f} dB"
        if self.winner:
            return f"{self.winner.summary()}. The codes before have {before}"
        state = "were found, so the present ones stay" if self.done else "are known yet"
        return f"no better codes {state}. Their threshold is {before}"


def start_improvement(scenario: Scenario, options: DesignOptions) -> Improvement:
    """Raises `InputError` if no codes decode, present or new, or powers cannot be chosen."""
    with_ideal_receiver = scenario.replace(receiver={})
    verdict_of = de_verdict if scenario.has_decoders else exit_verdict
    present_db = verdict_of(with_ideal_receiver).threshold_db
    codeless, rates = for_present_rates(scenario)
    try:
        refinement = start_refinement(codeless, options, rates)
    except InputError as error:
        if present_db is None or error.field == "powers":
            raise
        refinement = None
    return Improvement(present=scenario, present_db=present_db, refinement=refinement)


def improvement_step(improvement: Improvement) -> Improvement:
    assert improvement.refinement
    return improvement.replace(refinement=refine_step(improvement.refinement))
