"""Power allocation as a job: a task for each candidate, and with a length, their measurements.

A candidate is a set of powers, with the SNR at which the codes then decode. The search for powers
gives one for each margin, the share by which it overrates the interference. The rivals are the
powers that these must not lose to. A measurement finds the SNR by simulation, in a `RequiredJob`.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...planning.allocation import (
    Allocation,
    AllocationOptions,
    at_least,
    candidate,
    finished,
    interference_margins,
    refusal,
    rival,
    rival_powers,
    simulated_length,
)
from ...scenario import Scenario
from ...simulation import trial_settings
from ..work import Json, Task
from .required import RequiredJob

_CONFIRM = "confirm"  # the key of the best candidate's second measurement


class _Measurement(NamedTuple):
    seed: int
    iterations: int
    time_share: float  # of the allocation's CPU seconds
    within_db: float  # the half-width of the 95% interval
    frame_errors: int


# Chosen by trial. The seeds differ, so that the winner's frames played no part in choosing it.
_CHOOSING = _Measurement(seed=998, iterations=200, time_share=0.17, within_db=0.2, frame_errors=10)
_CONFIRMING = _Measurement(
    seed=999, iterations=1000, time_share=0.5, within_db=0.1, frame_errors=25
)


class AllocateJob:
    """The settings are `AllocationOptions`. The best candidate is measured anew.

    The candidates of the margins are followed by the rivals: equal powers and the present ones,
    where the options allow them. Candidates and their measurements, the `_searches`, are keyed by
    their number as text. A candidate is `None` if it failed, or repeats another.
    """

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        state = state or {}
        self.scenario = scenario
        self.options = AllocationOptions.parse(settings)
        scenario.codes()  # raises if a user has none
        self._length = simulated_length(scenario)
        self._builders = [
            partial(candidate, scenario, self.options, margin)
            for margin in interference_margins(scenario)
        ]
        self._builders += [
            partial(rival, own, self.options) for own in rival_powers(scenario, self.options)
        ]
        self._candidates = {
            key: _parsed(stored) for key, stored in state.get("candidates", {}).items()
        }
        self._searches: dict[str, RequiredJob] = {}
        for key, search_state in state.get("searches", {}).items():
            self._measure(key, search_state)
        self.result = _parsed(state.get("result"))

    @property
    def designed(self) -> Scenario | None:
        return self.result.scenario if self.result else None

    def summary(self) -> str:
        if self.result:
            return self.result.summary()
        if self._searches:
            return "measuring the candidates by simulation"
        return "searching the powers"

    def tasks(self) -> Iterator[Task]:
        if self.result:
            return
        for i, builder in enumerate(self._builders):
            if str(i) not in self._candidates:
                yield Task(str(i), builder)
        for key, search in self._searches.items():
            yield from (Task((key, task.key), task.call) for task in search.tasks())
        if self._is_judged() and (best := self._best()):
            yield Task("finish", partial(finished, best))

    def fold(self, key: Any, result: Any) -> None:
        if key == "finish":
            self.result = result
            return
        if isinstance(key, tuple):
            search_key, task_key = key
            self._searches[search_key].fold(task_key, result)
        else:
            known = [own.scenario.powers for own in self._candidates.values() if own]
            is_new = result and not any(np.allclose(result.scenario.powers, x) for x in known)
            self._candidates[key] = result if is_new else None
            if is_new and self._length:
                self._measure(key)
        if self._is_judged():
            if (best := self._best()) is None:
                raise self._refusal()
            if self._length and _CONFIRM not in self._searches:
                self._candidates[_CONFIRM] = best
                self._measure(_CONFIRM)

    def checkpoint(self) -> Json:
        return {
            "candidates": {
                key: _dumped(allocation) for key, allocation in self._candidates.items()
            },
            "searches": {key: search.checkpoint() for key, search in self._searches.items()},
            "result": _dumped(self.result),
            "summary": self.summary(),
            "usable": self.result is not None,
        }

    def progress(self) -> float:
        if self.result:
            return 1.0
        done = len(self._candidates) + sum(search.progress() for search in self._searches.values())
        steps_each = 2 if self._length else 1  # a candidate is found, and then measured
        candidate_count = len(self._builders) + 1  # the best counts again, when it is confirmed
        return done / candidate_count / steps_each * 0.99

    def estimated_seconds(self) -> float:
        return 20.0

    def _is_judged(self) -> bool:
        """Whether all candidates are in, and no measurement is under way."""
        searching = any(search.outcome == "searching" for search in self._searches.values())
        are_built = all(str(i) in self._candidates for i in range(len(self._builders)))
        return are_built and not searching

    def _refusal(self) -> InputError:
        """The error for when no candidate is known to work."""
        if any(search.outcome == "out of time" for search in self._searches.values()):
            target = self.options.target_for(self.scenario).describe()
            return InputError(
                "seconds",
                f"ran out before the SNR for {target} was measured; allow more, or use shorter "
                "frames",
            )
        return refusal(self.scenario, self.options)

    def _best(self) -> Allocation | None:
        """The candidate that needs the least SNR, by its measurement if frames are simulated."""
        if not self._length:
            judged = list(self._candidates.values())
        elif _CONFIRM in self._searches:
            judged = [self._as_measured(_CONFIRM)]
        else:
            judged = [self._as_measured(key) for key in sorted(self._searches)]
        working = [allocation for allocation in judged if allocation]
        return min(working, key=lambda allocation: allocation.scenario.snr_db, default=None)

    def _as_measured(self, key: str) -> Allocation | None:
        """The candidate at the top of its measured interval; `None` if it never met the target."""
        allocation = self._candidates[key]
        requirement = self._searches[key].requirement
        if not (allocation and requirement and requirement.interval_db):
            return None
        scenario = at_least(allocation.scenario, requirement.interval_db[1])
        return allocation.replace(scenario=scenario, requirement=requirement.replace(tallies=()))

    def _measure(self, key: str, state: Json | None = None) -> None:
        """Start the search for the SNR that this candidate needs, or resume it from `state`."""
        allocation = self._candidates[key]
        assert allocation
        measurement = _CONFIRMING if key == _CONFIRM else _CHOOSING
        settings = {
            "target": self.options.target_for(self.scenario).model_dump(),
            "frame": trial_settings(self.scenario, measurement.iterations, seed=measurement.seed),
            "seconds": self.options.seconds * measurement.time_share,
            "within_db": measurement.within_db,
            "frame_errors": measurement.frame_errors,
            "start_db": None if self.scenario.fades_slowly else allocation.scenario.snr_db,
        }
        self._searches[key] = RequiredJob(allocation.scenario, settings, state)


def _parsed(stored: Json | None) -> Allocation | None:
    return Allocation.parse(stored) if stored else None


def _dumped(allocation: Allocation | None) -> Json | None:
    return allocation.model_dump(mode="json") if allocation else None
