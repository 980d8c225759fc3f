"""Jobs of one task, whose result any page may share.

A verdict says whether very long codes decode, and from which SNR on: by density evolution in a
`VerdictJob`, and by the EXIT recursion in an `EstimateJob`.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from ...analysis import (
    EvolvedCurves,
    LayerReport,
    Verdict,
    de_verdict,
    evolved_curves,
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
    """A job whose only task is `compute(scenario, **settings)`, which gives the model `returns`."""

    compute: ClassVar[Any]
    returns: ClassVar[Any]

    def __init__(self, scenario: Scenario, settings: Json, state: Json | None = None) -> None:
        self.scenario = scenario
        self._settings = settings
        self.result: Result | None = self.returns.parse(state["result"]) if state else None

    def tasks(self) -> Iterator[Task]:
        if self.result is None:
            yield Task("all", partial(type(self).compute, self.scenario, **self._settings))

    def fold(self, key: object, result: Result) -> None:
        self.result = result

    def checkpoint(self) -> Json:
        return {"result": self.result.model_dump(mode="json")} if self.result else {}

    def progress(self) -> float:
        return 0.0 if self.result is None else 1.0

    def estimated_seconds(self) -> float:
        return 2.0


class VerdictJob(OneTask[Verdict]):
    """The settings are `{"interference": "gaussian"}`, or `"true"` for its exact density."""

    compute = de_verdict
    returns = Verdict

    def estimated_seconds(self) -> float:
        return verdict_seconds(self.scenario)


class EstimateJob(OneTask[Verdict]):
    compute = exit_verdict
    returns = Verdict


class CurvesJob(OneTask[EvolvedCurves]):
    compute = evolved_curves
    returns = EvolvedCurves

    def estimated_seconds(self) -> float:
        return verdict_seconds(self.scenario)


class LayersJob(OneTask[LayerReport]):
    """The settings are `{"loss": bits}`: the sum rate that the fewest layers may give up."""

    compute = layer_report
    returns = LayerReport


class SamplesJob(OneTask[Samples]):
    compute = cancellation_samples
    returns = Samples


def _first_matrix_facts(scenario: Scenario) -> MatrixFacts:
    code = scenario.codes()[0]
    assert isinstance(code, MatrixCode)
    return matrix_facts(code.graph)


class MatrixJob(OneTask[MatrixFacts]):
    """Works out the facts of the first user's matrix."""

    compute = _first_matrix_facts
    returns = MatrixFacts
