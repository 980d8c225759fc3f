"""Power allocation as a job: a task for each candidate, and with a length, their measurements."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...planning.allocation import (
    Allocation,
    AllocationOptions,
    at_least,
    candidate,
    finished,
    refusal,
    simulated_length,
    warinesses,
)
from ...scenario import Scenario
from ..work import Json, Task
from .required import RequiredJob

_CONFIRM = "confirm"


class AllocateJob:
    """The settings are `AllocationOptions`. The best candidate is measured anew."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario, self.options, state = (
            scenario,
            AllocationOptions.parse(settings),
            state or {},
        )
        scenario.codes()
        self._length, self._warinesses = simulated_length(scenario), warinesses(scenario)
        given = state.get("candidates", {}).items()
        self._candidates = {key: own and Allocation.parse(own) for key, own in given}
        self._searches: dict[str, RequiredJob] = {}
        for key, own in state.get("searches", {}).items():
            self._measure(key, own)
        self.result = Allocation.parse(state["result"]) if state.get("result") else None

    @property
    def designed(self) -> Scenario | None:
        return self.result.scenario if self.result else None

    def summary(self) -> str:
        if self.result:
            return self.result.summary()
        return (
            "measuring the candidates by simulation" if self._searches else "searching the powers"
        )

    def tasks(self) -> Iterator[Task]:
        for i, wariness in enumerate(self._warinesses):
            if str(i) not in self._candidates:
                yield Task(str(i), partial(candidate, self.scenario, self.options, wariness))
        for key, search in self._searches.items():
            yield from (Task((key, task.key), task.call) for task in search.tasks())
        if self.result is None and self._is_judged() and (best := self._best()):
            yield Task("finish", partial(finished, best))

    def fold(self, key: Any, result: Any) -> None:
        if key == "finish":
            self.result = result
            return
        if isinstance(key, tuple):
            self._searches[key[0]].fold(key[1], result)
        else:
            is_new = result not in self._candidates.values()
            self._candidates[key] = result if is_new else None
            if result and is_new and self._length:
                self._measure(key)
        if self._is_judged():
            if (best := self._best()) is None:
                raise refusal(self.scenario, self.options)
            if self._length and _CONFIRM not in self._searches:
                self._candidates[_CONFIRM] = best
                self._measure(_CONFIRM)

    def checkpoint(self) -> Json:
        return {
            "candidates": {
                key: own and own.model_dump(mode="json") for key, own in self._candidates.items()
            },
            "searches": {key: search.checkpoint() for key, search in self._searches.items()},
            "result": self.result and self.result.model_dump(mode="json"),
            "summary": self.summary(),
            "usable": self.result is not None,
        }

    def progress(self) -> float:
        done = len(self._candidates) + sum(own.progress() for own in self._searches.values())
        return (
            1.0
            if self.result
            else done / (len(self._warinesses) + 1) / (1 + bool(self._length)) * 0.99
        )

    def estimated_seconds(self) -> float:
        return 20.0

    def _is_judged(self) -> bool:
        searching = any(search.outcome == "searching" for search in self._searches.values())
        return len(self._candidates) >= len(self._warinesses) and not searching

    def _best(self) -> Allocation | None:
        judged = [own for own in self._candidates.values() if own and not self._length]
        for key in [_CONFIRM] if _CONFIRM in self._searches else sorted(self._searches):
            found, own = self._searches[key].requirement, self._candidates[key]
            if own and found and found.interval_db:
                scenario = at_least(own.scenario, found.interval_db[1])
                judged.append(own.replace(scenario=scenario, requirement=found.replace(tallies=())))
        return min(judged, key=lambda own: own.scenario.snr_db, default=None)

    def _measure(self, key: str, state: Json | None = None) -> None:
        own, is_last = self._candidates[key], key == _CONFIRM
        assert own
        settings = {
            "target": self.options.target_for(self.scenario).model_dump(),
            "frame": {
                "snr_db": [0.0],
                "seed": 998 + is_last,
                "iterations": 1000 if is_last else 200,
            },
            "seconds": self.options.seconds * (0.5 if is_last else 0.17),
            "within_db": 0.1 if is_last else 0.2,
            "frame_errors": 25 if is_last else 10,
            "start_db": None if self.scenario.fades_slowly else own.scenario.snr_db,
        }
        self._searches[key] = RequiredJob(own.scenario, settings, state)
