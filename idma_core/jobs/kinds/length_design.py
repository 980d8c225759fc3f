"""Design for a frame length as a job: each trial is built in one task, and then measured."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...code_design.for_length.candidates import build_candidate
from ...code_design.for_length.contest import Contest, ContestSettings
from ...errors import InputError
from ...scenario import Scenario
from ..work import Json, Task
from .required import RequiredJob

_USUAL_ROUNDS = 5


class LengthDesignJob:
    """The settings are `ContestSettings`, and the scenario has a `length`."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        if scenario.length is None:
            raise InputError("length", "is needed to design for an error rate; give one")
        self.scenario, self.settings = scenario, ContestSettings.parse(settings)
        self.contest = Contest.parse(state["contest"]) if state else None
        self._searches: dict[int, RequiredJob] = {}
        self._dumped: Json | None = None
        for i, own in (state or {}).get("searches", {}).items():
            self._measure(int(i), own)

    @property
    def designed(self) -> Scenario | None:
        return self.contest.designed if self.contest else None

    def summary(self) -> str:
        return self.contest.summary() if self.contest else ""

    def tasks(self) -> Iterator[Task]:
        if (contest := self.contest) is None:
            yield Task("start", partial(Contest.start, self.scenario, self.settings))
            return
        for i in self._open():
            trial = contest.trials[i]
            if i in self._searches:
                yield from (Task((i, task.key), task.call) for task in self._searches[i].tasks())
            else:
                given = contest.rates_at(trial.share), trial.recipe, self.settings.options
                yield Task((i, "build"), partial(build_candidate, contest.scenario, *given))
        if not (contest.done or self._open()):
            yield Task(contest.rounds, contest.advanced)

    def fold(self, key: Any, result: Any) -> None:
        if isinstance(result, Contest):
            self.contest, self._dumped = result, None
            for i in self._open():
                if result.trials[i].scenario:
                    self._measure(i)
        elif key[1] == "build":
            self._change(key[0], **{"refusal" if isinstance(result, str) else "scenario": result})
            if isinstance(result, Scenario):
                self._measure(key[0])
        elif search := self._searches.get(key[0]):
            search.fold(key[1], result)
            if search.outcome != "searching" and (found := search.requirement):
                self._change(key[0], requirement=found.replace(tallies=()))
                del self._searches[key[0]]

    def checkpoint(self) -> Json:
        if self.contest is None:
            return {}
        self._dumped = self._dumped or {
            "contest": self.contest.model_dump(mode="json"),
            "summary": self.summary(),
            "usable": self.contest.best is not None,
        }
        searches = {str(i): search.checkpoint() for i, search in self._searches.items()}
        return self._dumped | {"searches": searches}

    def progress(self) -> float:
        if self.contest is None or self.contest.done:
            return float(self.contest is not None)
        running = [self._searches[i].progress() if i in self._searches else 0 for i in self._open()]
        this_round = sum(running) / len(running) if running else 1.0
        if self.contest.trials[-1].stage == "confirm":
            return 0.8 + 0.19 * this_round
        return min((self.contest.rounds - 1 + this_round) / _USUAL_ROUNDS, 0.8)

    def estimated_seconds(self) -> float:
        return self.settings.seconds / 4

    def _open(self) -> list[int]:
        """The trials of this round that have not ended."""
        trials = self.contest.trials if self.contest else ()
        return [i for i, trial in enumerate(trials) if not trial.has_ended]

    def _measure(self, i: int, state: Json | None = None) -> None:
        assert self.contest
        trial = self.contest.trials[i]
        assert trial.scenario
        self._searches[i] = RequiredJob(trial.scenario, trial.search.model_dump(), state)

    def _change(self, i: int, **changes: object) -> None:
        assert self.contest
        trials = list(self.contest.trials)
        trials[i] = trials[i].replace(**changes, has_ended="scenario" not in changes)
        self.contest, self._dumped = self.contest.replace(trials=trials), None
