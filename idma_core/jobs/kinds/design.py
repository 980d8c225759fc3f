"""Design for long frames as a job: Algorithm 1 in one task, or a task for each later step."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...analysis.wording import design_warning
from ...code_design import DesignOptions, Refinement, design_codes, refine_step, start_refinement
from ...code_design.fit import Fit, fit_step, start_fit
from ...code_design.matching import alike
from ...errors import InputError
from ...scenario import Scenario
from ..work import Json, Task

# What each method starts with, returns, and repeats; and its seconds for a distinct user.
_METHODS: dict[str, tuple[Any, Any, Any, float]] = {
    "paper": (design_codes, Scenario, None, 0.3),
    "refine": (start_refinement, Refinement, refine_step, 40.0),
    "fit": (start_fit, Fit, fit_step, 2.0),
}


class DesignJob:
    """The settings are `{"options": DesignOptions, "refine": bool}`, and perhaps `"fit": true`."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario, self.options = scenario, DesignOptions.parse(settings["options"])
        method = "fit" if settings.get("fit") else "refine" if settings["refine"] else "paper"
        self._start, kind, self._step, self._seconds = _METHODS[method]
        self.result: Scenario | Refinement | Fit | None = (
            kind.parse(state["result"]) if state else None
        )

    @property
    def designed(self) -> Scenario | None:
        """The scenario with the best codes so far."""
        if isinstance(self.result, Fit):
            return self.result.best
        return self.result.scenario if isinstance(self.result, Refinement) else self.result

    def summary(self) -> str:
        if isinstance(self.result, Scenario):
            return design_warning(self.result)
        return self.result.summary() if self.result else ""

    def tasks(self) -> Iterator[Task]:
        if self.result is None:
            yield Task("start", partial(self._start, self.scenario, self.options))
        elif not isinstance(self.result, Scenario) and not self.result.done:
            yield Task(hash(self.result), partial(self._step, self.result))

    def fold(self, key: object, result: Scenario | Refinement | Fit) -> None:
        self.result = result
        if isinstance(result, Fit) and result.done and result.best is None:
            raise InputError("users", "no codes with these degrees decode; allow other degrees")

    def checkpoint(self) -> Json:
        if self.result is None:
            return {}
        news = {"summary": self.summary(), "usable": self.designed is not None}
        return {"result": self.result.model_dump(mode="json"), **news}

    def progress(self) -> float:
        if isinstance(self.result, Refinement | Fit):
            return self.result.progress
        return float(self.result is not None)

    def estimated_seconds(self) -> float:
        return (int(alike(self.scenario).max()) + 1) * self._seconds
