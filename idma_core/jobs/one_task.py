"""Jobs of one task: a verdict of density evolution, and one frame's samples."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Generic, TypeVar

from ..analysis import Verdict, de_verdict, warm_up
from ..model import Model
from ..scenario import Scenario
from ..simulation.samples import Samples, cancellation_samples
from .work import Json, Task

Result = TypeVar("Result", bound=Model)


class _OneTask(Generic[Result]):
    def __init__(self, call: Callable[[], Result], result: Result | None, seconds: float) -> None:
        self._call, self.result, self._seconds = call, result, seconds

    @staticmethod
    def warm_up() -> None:
        warm_up()

    def tasks(self) -> Iterator[Task]:
        if self.result is None:
            yield Task("all", self._call)

    def fold(self, key: object, result: Result) -> None:
        self.result = result

    def checkpoint(self) -> Json:
        return {"result": self.result.model_dump(mode="json")} if self.result else {}

    def progress(self) -> float:
        return float(self.result is not None)

    def estimated_seconds(self) -> float:
        return self._seconds


class VerdictJob(_OneTask[Verdict]):
    """The settings are `{"interference": "gaussian"}` or `"true"`."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        distinct = len(
            set(zip(scenario.powers, scenario.decodable_codes(), scenario.repeats, strict=True))
        )
        call = partial(de_verdict, scenario, settings["interference"])
        super().__init__(call, Verdict.parse(state["result"]) if state else None, distinct)


class SamplesJob(_OneTask[Samples]):
    """It has no settings."""

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        call = partial(cancellation_samples, scenario)
        super().__init__(call, Samples.parse(state["result"]) if state else None, 1.0)
