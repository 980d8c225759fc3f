"""Advice as a job: the present codes are measured roughly, and then a quick trial of each step.

A step is a change that may lower the SNR that is needed: new codes, other powers, or one more
receive antenna. Its trial is the scenario after a quick form of that change.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...code_design.for_length.contest import cheap_target
from ...model import Model
from ...planning.advice import WORTHWHILE_DB, Advice, quick_trial, threshold_db, worth_trying
from ...scenario import Scenario
from ...simulation import Target
from ..work import Json, Task
from .required import RequiredJob

_PRESENT = "present"  # the key of the scenario as it is, beside those of the steps
_SEARCH = {"within_db": 0.2, "frame_errors": 12, "seconds": 6.0}  # chosen by trial
_USUAL_SECONDS = 15.0


class _Trial(Model):
    """A scenario, once it is built, and the SNR that it needs, as (low, estimate, high)."""

    scenario: Scenario | None = None
    needed_db: tuple[float, float, float] | None = None
    is_unreachable: bool = False
    has_ended: bool = False


class AdviceJob:
    """The settings are `{"target": Target}`.

    With a length, trials are simulated for `target`, which is the one asked for unless that is slow
    to measure. Without one, they are judged by their threshold. A search that is under way when the
    job is stopped starts again.
    """

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario = scenario
        self.target = cheap_target(Target.parse(settings["target"]))
        scenario.decodable_codes()  # raises if some user has none
        self._is_simulated = bool(scenario.frame_length())
        stored = (state or {}).get("trials", {_PRESENT: {"scenario": scenario}})
        self._trials = {key: _Trial.parse(trial) for key, trial in stored.items()}
        self._searches: dict[str, RequiredJob] = {}

    @property
    def advice(self) -> list[Advice]:
        """The steps whose trials surely gained something, the best first."""
        present, found = self._trials[_PRESENT], []
        for step, trial in self._trials.items():
            if step == _PRESENT or trial.needed_db is None:
                continue
            _, snr_db, high_db = trial.needed_db
            if present.is_unreachable:
                found.append(Advice.parse({"step": step, "snr_db": snr_db, "gain_db": None}))
            elif present.needed_db:
                low_db, present_db, _ = present.needed_db
                # Both were measured roughly, so claim only the mean of the estimated gain and
                # the least gain that the two intervals allow.
                gain_db = ((present_db - snr_db) + (low_db - high_db)) / 2
                if gain_db >= WORTHWHILE_DB and high_db < low_db:
                    found.append(Advice.parse({"step": step, "snr_db": snr_db, "gain_db": gain_db}))
        return sorted(found, key=lambda advice: advice.snr_db)

    def tasks(self) -> Iterator[Task]:
        for key, trial in self._trials.items():
            if trial.has_ended:
                continue
            if trial.scenario is None:
                step: Any = key
                yield Task((key, "build"), partial(quick_trial, self.scenario, step, self.target))
            elif self._is_simulated:
                search = self._search_of(key, trial.scenario)
                yield from (Task((key, task.key), task.call) for task in search.tasks())
            else:
                yield Task((key, "threshold"), partial(threshold_db, trial.scenario))

    def fold(self, key: Any, result: Any) -> None:
        name, part = key
        if part == "build":
            self._trials[name] = _Trial(scenario=result, has_ended=result is None)
        elif part == "threshold":
            needed_db = None if result is None else (result, result, result)
            limit_db = self.scenario.shannon_limit_db()
            self._end(name, needed_db, is_unreachable=result is None, bound_db=limit_db)
        elif search := self._searches.get(name):
            search.fold(part, result)
            if search.outcome != "searching" and (found := search.requirement):
                del self._searches[name]
                needed_db = None
                if found.interval_db and found.snr_db is not None:
                    needed_db = found.interval_db[0], found.snr_db, found.interval_db[1]
                self._end(name, needed_db, found.outcome == "unreachable", found.bound_db)

    def checkpoint(self) -> Json:
        trials = self._trials.items()
        return {
            "trials": {key: own.model_dump(mode="json", exclude_none=True) for key, own in trials}
        }

    def progress(self) -> float:
        ended = [trial for trial in self._trials.values() if trial.has_ended]
        return len(ended) / len(self._trials)

    def estimated_seconds(self) -> float:
        return _USUAL_SECONDS

    def _search_of(self, key: str, scenario: Scenario) -> RequiredJob:
        if key not in self._searches:
            self._searches[key] = RequiredJob(scenario, _SEARCH | {"target": self.target})
        return self._searches[key]

    def _end(
        self,
        key: str,
        needed_db: tuple[float, float, float] | None,
        is_unreachable: bool,
        bound_db: float,
    ) -> None:
        """Record what a trial needs. Once the present codes are known, the steps are chosen.

        `bound_db` is about the least SNR that any codes would need.
        """
        self._trials[key] = _Trial(
            needed_db=needed_db, is_unreachable=is_unreachable, has_ended=True
        )
        if key == _PRESENT and (needed_db or is_unreachable):
            steps = worth_trying(self.scenario, needed_db[1] if needed_db else None, bound_db)
            self._trials |= {step: _Trial() for step in steps}
