"""A design for the lowest SNR at which codes of the path's rates meet the target error rate.

The scenario's decoding path gives each user a rate. A trial is a set of codes and its measurement.
The first two rounds, "first" and "styles", measure at a target that is cheap to simulate. If the
true one is harder, the two best meet at it in a "final". The base class then has the winner
measured on new frames, in the stage "confirm".
"""

import math

from ...scenario import Scenario
from ...theory.arrays import Floats
from ..code_rates import check_code_rates
from . import constants
from .contest import Contest
from .trial import Trial

FULL_SHARE = 1.0  # of the path's rates


class LowestSnr(Contest):
    @classmethod
    def _prepared(cls, scenario: Scenario, rates: Floats) -> Scenario:
        check_code_rates(scenario, rates)
        return scenario

    @property
    def best(self) -> Trial | None:
        """The trial that needs the least SNR, in the last stage that measured the true target.

        Before there is such a stage, all trials are compared.
        """
        working = [trial for trial in self._latest_measurements() if trial.required_db < math.inf]
        confirmed = [trial for trial in working if trial.stage == "confirm"]
        finalists = [trial for trial in working if trial.stage == "final"]
        compared = confirmed or finalists or working
        return min(compared, key=lambda trial: trial.required_db, default=None)

    def _next_round(self) -> list[Trial]:
        if self.rounds == 0:
            recipes = self._first_recipes()
            return [self._new_trial(recipe, FULL_SHARE, "first") for recipe in recipes]
        if self.rounds == 1:
            recipes = self._recipes(FULL_SHARE)
            return [self._new_trial(recipe, FULL_SHARE, "styles") for recipe in recipes]
        if self.rounds == 2 and self.settings.target.frame_error_rate < constants.CHEAP_FER:
            finalists = self._ranked()[: constants.FINALISTS]
            return [self._measured_again(trial, "final") for trial in finalists]
        return []
