"""Jobs of one task, whose result any page may share."""

from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from ...analysis import (
    LayerReport,
    Verdict,
    de_verdict,
    exit_verdict,
    layer_report,
    verdict_seconds,
)
from ...codes.inspection import MatrixFacts, matrix_facts
from ...codes.kinds.matrix_code import MatrixCode
from ...model import Model
from ...scenario import Scenario
from ...simulation.samples import Samples, cancellation_samples
from ..work import Json, Task

Result = TypeVar("Result", bound=Model)


class OneTask(Generic[Result]):
    """A kind names its `compute`, which takes the scenario and the settings as keywords."""

    compute: ClassVar[Any]
    returns: ClassVar[Any]

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario, self._settings = scenario, settings
        self.result: Result | None = self.returns.parse(state["result"]) if state else None

    def tasks(self) -> Iterator[Task]:
        if self.result is None:
            yield Task("all", partial(type(self).compute, self.scenario, **self._settings))

    def fold(self, key: object, result: Result) -> None:
        self.result = result

    def checkpoint(self) -> Json:
        return {"result": self.result.model_dump(mode="json")} if self.result else {}

    def progress(self) -> float:
        return float(self.result is not None)

    def estimated_seconds(self) -> float:
        return 2.0


class VerdictJob(OneTask[Verdict]):
    """The settings are `{"interference": "gaussian"}` or `"true"`."""

    compute, returns = de_verdict, Verdict

    def estimated_seconds(self) -> float:
        return verdict_seconds(self.scenario)


class EstimateJob(OneTask[Verdict]):
    compute, returns = exit_verdict, Verdict


class LayersJob(OneTask[LayerReport]):
    """The settings are `{"loss": bits}`."""

    compute, returns = layer_report, LayerReport


class SamplesJob(OneTask[Samples]):
    compute, returns = cancellation_samples, Samples


def _first_matrix_facts(scenario: Scenario) -> MatrixFacts:
    code = scenario.codes()[0]
    assert isinstance(code, MatrixCode)
    return matrix_facts(code.graph)


class MatrixJob(OneTask[MatrixFacts]):
    """Of the first user's matrix."""

    compute, returns = _first_matrix_facts, MatrixFacts
