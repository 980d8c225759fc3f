"""A design for the least SNR at the present codes' rates, as `ContestSettings.keep_rates` asks.

A trial is a set of codes and its measurement. The rounds are those of `LowestSnr`, with the present
codes as one more trial. They stay, unless new ones are better in the last stage, "confirm", whose
frames played no part in choosing them.
"""

import math
from contextlib import suppress
from typing import Self

from ...errors import InputError
from ...scenario import Scenario
from ..matching import for_present_rates
from . import constants
from .candidates import Recipe
from .lowest_snr import FULL_SHARE, LowestSnr
from .trial import ContestSettings, Trial

_PRESENT = Recipe(family="present")


class KeptRates(LowestSnr):
    """`present` is the scenario as it was given, if its codes can be simulated at its length."""

    present: Scenario | None = None

    @classmethod
    def start(cls, scenario: Scenario, settings: ContestSettings) -> Self:
        present = None
        with suppress(InputError):  # they have another length
            if scenario.has_decoders and scenario.frame_length():
                present = scenario
        codeless, rates = for_present_rates(scenario)
        return cls(
            scenario=codeless, settings=settings, rates=rates.tolist(), present=present
        ).advanced()

    @property
    def best(self) -> Trial | None:
        leader, present = super().best, self._present_trial()
        if leader and present and present.stage == leader.stage:
            gain_db = present.required_db - leader.required_db
            return leader if gain_db >= constants.WORTHWHILE_GAIN_DB else present
        return leader

    @property
    def designed(self) -> Scenario | None:
        best = self.best
        return self.present if best and best.recipe == _PRESENT else super().designed

    def summary(self) -> str:
        best, present = self.best, self._present_trial()
        if best and best.recipe == _PRESENT and best.requirement:
            state = "were found, so the present ones stay" if self.done else "are known yet"
            return f"no better codes {state}. {best.requirement.headline()}"
        text = super().summary()
        if best and present and (before := present.requirement):
            if before.outcome == "unreachable":
                text += ". For the codes before, no SNR is enough"
            elif present.ran_out_of_time:
                text += ". The time was too short to measure the codes before, which may be better"
            elif before.snr_db is not None:
                text += f". The codes before need {before.amount()} for {before.target.describe()}"
        return text

    def _present_trial(self) -> Trial | None:
        """The last measurement of the present codes."""
        measured = [own for own in self.trials if own.recipe == _PRESENT and own.requirement]
        return measured[-1] if measured else None

    def _reserves(self) -> list[Trial]:
        """The trials that keep their codes even while they are behind."""
        return [trial for trial in self.trials if trial.recipe == _PRESENT]

    def _next_round(self) -> list[Trial]:
        trials = super()._next_round()
        if self.rounds == 0 and self.present:
            search = self._search_settings("first", _PRESENT, start_db=None)
            present = Trial(
                recipe=_PRESENT,
                share=FULL_SHARE,
                stage="first",
                search=search,
                scenario=self.present,
            )
            return [*trials, present]
        return trials or self._confirming_round()

    def _confirming_round(self) -> list[Trial]:
        """The leader on new frames, and the present codes too unless they are far behind."""
        leader, present = self.best, self._present_trial()
        if leader is None:
            return []
        trials = [leader]
        if present and present != leader and self._may_beat(present, leader):
            trials.append(present)
        return [self._measured_again(own, "confirm") for own in trials if own.stage != "confirm"]

    def _may_beat(self, present: Trial, leader: Trial) -> bool:
        if present.required_db == math.inf:
            return present.ran_out_of_time
        return self._lead_db(leader, present) < constants.CLEAR_LEAD_DB

    def _lead_db(self, first: Trial, second: Trial) -> float:
        """How much nearer to the Shannon limit the first is."""
        return self._gap_db(second) - self._gap_db(first)
