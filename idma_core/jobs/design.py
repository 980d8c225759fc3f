"""Code design as a job: Algorithm 1 in one task, or refinement with a task for each round."""

from collections.abc import Iterator
from functools import partial

from ..analysis import DesignOptions, Refinement, design_codes, refine_step, start_refinement
from ..scenario import Scenario
from .work import Json, Task


class DesignJob:
    """The settings are `{"options": DesignOptions, "refine": bool}`.

    `designed` is the scenario with the best codes so far.
    """

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario, self.refine = scenario, bool(settings["refine"])
        self.options = DesignOptions.parse(settings["options"])
        self.designed: Scenario | None = None
        self.refinement: Refinement | None = None
        if state:
            self.fold(None, (Refinement if self.refine else Scenario).parse(state["result"]))

    def tasks(self) -> Iterator[Task]:
        if self.designed is None:
            begin = start_refinement if self.refine else design_codes
            yield Task("start", partial(begin, self.scenario, self.options))
        elif self.refinement and not self.refinement.done:
            yield Task(len(self.refinement.history), partial(refine_step, self.refinement))

    def fold(self, key: object, result: Scenario | Refinement) -> None:
        if isinstance(result, Refinement):
            self.refinement, self.designed = result, result.scenario
        else:
            self.designed = result

    def checkpoint(self) -> Json:
        result = self.refinement or self.designed
        return {"result": result.model_dump(mode="json")} if result else {}

    def progress(self) -> float:
        return self.refinement.progress if self.refinement else float(self.designed is not None)

    def estimated_seconds(self) -> float:
        return len(self.scenario.users) * (50.0 if self.refine else 0.3)
