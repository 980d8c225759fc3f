"""A density-evolution verdict as a job of one task."""

from collections.abc import Iterator
from functools import partial

from ..analysis import Verdict, de_verdict, warm_up
from ..scenario import Scenario
from .work import Json, Task


class Judging:
    """The settings are `{"interference": "gaussian"}` or `"true"`."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self._distinct = len(set(zip(scenario.powers, scenario.codes(), strict=True)))
        self._call = partial(de_verdict, scenario, settings["interference"])
        self.verdict = Verdict.parse(state["verdict"]) if state else None

    @staticmethod
    def warm_up() -> None:
        warm_up()

    def tasks(self) -> Iterator[Task]:
        if self.verdict is None:
            yield Task("verdict", self._call)

    def fold(self, key: object, result: Verdict) -> None:
        self.verdict = result

    def checkpoint(self) -> Json:
        return {"verdict": self.verdict.model_dump(mode="json")} if self.verdict else {}

    def progress(self) -> float:
        return float(self.verdict is not None)

    def estimated_seconds(self) -> float:
        return 1.0 * self._distinct
