"""Code design for very long frames as a job, by one of four methods.

The scenario's decoding path gives each user a rate. The paper's Algorithm 1 matches codes to that
path, in one task. The other methods take a task for each step. "refine" seeks the lowest SNR for
the path's rates, and "keep_rates" for those of the present codes. "fit" seeks the highest rates
that decode at the scenario's SNR.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from ...analysis.wording import design_warning
from ...code_design import DesignOptions, Refinement, design_codes, refine_step, start_refinement
from ...code_design.fit import Fit, fit_step, start_fit
from ...code_design.keep_rates import Improvement, improvement_step, start_improvement
from ...code_design.matching import user_groups
from ...errors import InputError
from ...receiver_notes import differences
from ...scenario import Scenario
from ..work import Json, Task


class _Method(NamedTuple):
    start: Callable[[Scenario, DesignOptions], Any]
    returns: Any  # the model of its result
    step: Any  # makes the next result from the last; `None` if the first is final
    seconds: float  # of CPU time for each distinct user, roughly


_PAPER = _Method(design_codes, Scenario, None, 0.3)
_REFINE = _Method(start_refinement, Refinement, refine_step, 40.0)
_KEEP_RATES = _Method(start_improvement, Improvement, improvement_step, 40.0)
_FIT = _Method(start_fit, Fit, fit_step, 2.0)


class DesignJob:
    """The settings are `{"options": DesignOptions, "refine": bool}`.

    `"fit": true` or `"keep_rates": true` chooses that goal.
    """

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario = scenario
        self.options = DesignOptions.parse(settings["options"])
        if settings.get("fit"):
            self._method = _FIT
        elif settings.get("keep_rates"):
            self._method = _KEEP_RATES
        elif settings["refine"]:
            self._method = _REFINE
        else:
            self._method = _PAPER
        self.result: Scenario | Refinement | Fit | Improvement | None = None
        if state:
            self.result = self._method.returns.parse(state["result"])

    @property
    def designed(self) -> Scenario | None:
        """The scenario with the best codes so far."""
        if isinstance(self.result, Fit | Improvement):
            return self.result.best
        return self.result.scenario if isinstance(self.result, Refinement) else self.result

    def summary(self) -> str:
        if isinstance(self.result, Scenario):
            return design_warning(self.result)
        if self.result is None:
            return ""
        ideal = ". That is for the ideal receiver, not yours" if differences(self.scenario) else ""
        return self.result.summary() + ideal

    def tasks(self) -> Iterator[Task]:
        if self.result is None:
            yield Task("start", partial(self._method.start, self.scenario, self.options))
        elif not isinstance(self.result, Scenario) and not self.result.done:
            yield Task(hash(self.result), partial(self._method.step, self.result))

    def fold(self, key: object, result: Scenario | Refinement | Fit | Improvement) -> None:
        self.result = result
        if isinstance(result, Fit) and result.done and result.best is None:
            raise InputError("users", "no codes with these degrees decode; allow other degrees")

    def checkpoint(self) -> Json:
        if self.result is None:
            return {}
        return {
            "result": self.result.model_dump(mode="json"),
            "summary": self.summary(),
            "usable": self.designed is not None,
        }

    def progress(self) -> float:
        if isinstance(self.result, Refinement | Fit | Improvement):
            return self.result.progress
        return 0.0 if self.result is None else 1.0

    def estimated_seconds(self) -> float:
        group_of_user = user_groups(self.scenario)  # users who are alike share a code
        distinct_users = int(group_of_user.max()) + 1
        return distinct_users * self._method.seconds
