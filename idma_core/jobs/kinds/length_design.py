"""Design for a frame length as a job: each trial is built in one task, and then measured.

A trial is a set of codes, built by a `recipe` at a `share` of the rates of the scenario's decoding
path. A search by simulation measures the SNR that it needs. The `Contest` holds all trials, and
once they have ended, `advanced` plans the next round. The last round confirms the winner.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...code_design.for_length.candidates import build_candidate
from ...code_design.for_length.contest import Contest
from ...code_design.for_length.goals import contest_type
from ...code_design.for_length.trial import ContestSettings, Trial
from ...errors import InputError
from ...scenario import Scenario
from ..work import Json, Task
from .required import RequiredJob

# Rough figures, for the progress bar and the queue.
_USUAL_ROUNDS = 3  # before the one that confirms
_USUAL_ROUNDS_OF_A_FIT = 4  # the same, if the goal is the highest rates at the scenario's SNR
_PROGRESS_BEFORE_CONFIRMING = 0.8
_PROGRESS_OF_CONFIRMING = 0.19
_USUAL_TIME_SHARE = 1 / 4  # of the seconds allowed


class LengthDesignJob:
    """The settings are `ContestSettings`, and the scenario has a `length`."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        if scenario.length is None:
            raise InputError("length", "is needed to design for an error rate; give one")
        self.scenario = scenario
        self.settings = ContestSettings.parse(settings)
        self._contest_type = contest_type(self.settings)
        self.contest = self._contest_type.parse(state["contest"]) if state else None
        self._searches: dict[int, RequiredJob] = {}  # by the index of their trial
        self._dumped: Json | None = None  # the contest's JSON, which is slow to make
        for i, search_state in (state or {}).get("searches", {}).items():
            self._measure(int(i), search_state)

    @property
    def designed(self) -> Scenario | None:
        return self.contest.designed if self.contest else None

    def summary(self) -> str:
        return self.contest.summary() if self.contest else ""

    def tasks(self) -> Iterator[Task]:
        if (contest := self.contest) is None:
            yield Task("start", partial(self._contest_type.start, self.scenario, self.settings))
            return
        for i in self._open_trials():
            trial = contest.trials[i]
            if i in self._searches:
                yield from (Task((i, task.key), task.call) for task in self._searches[i].tasks())
            else:
                rates = contest.rates_at(trial.share)
                options = self.settings.options
                build = partial(build_candidate, contest.scenario, rates, trial.recipe, options)
                yield Task((i, "build"), build)
        if not (contest.done or self._open_trials()):
            yield Task(contest.rounds, contest.advanced)

    def fold(self, key: Any, result: Any) -> None:
        if isinstance(result, Contest):
            self._set_contest(result)
            for i in self._open_trials():
                if result.trials[i].scenario:
                    self._measure(i)
            return
        i, step = key
        if step == "build" and isinstance(result, str):  # why there are no such codes
            self._change_trial(i, refusal=result, has_ended=True)
        elif step == "build":
            self._change_trial(i, scenario=result, has_ended=False)
            self._measure(i)
        elif search := self._searches.get(i):
            search.fold(step, result)
            if search.outcome != "searching" and (requirement := search.requirement):
                self._change_trial(i, requirement=requirement.replace(tallies=()), has_ended=True)
                del self._searches[i]

    def checkpoint(self) -> Json:
        if self.contest is None:
            return {}
        if self._dumped is None:
            self._dumped = {
                "contest": self.contest.model_dump(mode="json"),
                "summary": self.summary(),
                "usable": self.contest.best is not None,
            }
        searches = {str(i): search.checkpoint() for i, search in self._searches.items()}
        return self._dumped | {"searches": searches}

    def progress(self) -> float:
        if self.contest is None:
            return 0.0
        if self.contest.done:
            return 1.0
        stage = self.contest.trials[-1].stage
        by_trial = [
            self._searches[i].progress() if i in self._searches else _progress_without_search(trial)
            for i, trial in enumerate(self.contest.trials)
            if trial.stage == stage
        ]
        this_round = sum(by_trial) / len(by_trial)
        if stage == "confirm":
            return _PROGRESS_BEFORE_CONFIRMING + _PROGRESS_OF_CONFIRMING * this_round
        rounds_done = self.contest.rounds - 1 + this_round
        usual_rounds = _USUAL_ROUNDS_OF_A_FIT if self.settings.fit else _USUAL_ROUNDS
        return _PROGRESS_BEFORE_CONFIRMING * min(rounds_done / usual_rounds, 1)

    def estimated_seconds(self) -> float:
        return self.settings.seconds * _USUAL_TIME_SHARE

    def _open_trials(self) -> list[int]:
        """The indices of the trials that have not ended."""
        trials = self.contest.trials if self.contest else ()
        return [i for i, trial in enumerate(trials) if not trial.has_ended]

    def _measure(self, i: int, state: Json | None = None) -> None:
        """Start the search for the SNR that trial i needs, or resume it from `state`."""
        assert self.contest
        trial = self.contest.trials[i]
        assert trial.scenario
        self._searches[i] = RequiredJob(trial.scenario, trial.search.model_dump(), state)

    def _change_trial(self, i: int, **changes: object) -> None:
        assert self.contest
        trials = list(self.contest.trials)
        trials[i] = trials[i].replace(**changes)
        self._set_contest(self.contest.replace(trials=trials))

    def _set_contest(self, contest: Contest) -> None:
        self.contest = contest
        self._dumped = None


def _progress_without_search(trial: Trial) -> float:
    return 1.0 if trial.has_ended else 0.0
