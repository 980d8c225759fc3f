"""The probes for a threshold, for a required SNR, for error rates, and for an estimate.

A probe finds one curve's value at one point of a sweep, and a `Reading` is its answer so far. It
first gets a rough answer, from which neighbouring points take their `guess`. Its `request` is the
job that a page would ask for to get the same answer: the probe can `take_over` that job's state,
and hands its own back as `shared_state`.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ....analysis import Verdict, de_verdict, exit_verdict
from ....scenario import MAX_SNR_DB, MIN_SNR_DB, Scenario
from ....simulation import PointTally
from ....sweeps import Reading, SweepSettings
from ...work import Json, Request, Task
from ..requests import requirement_request, verdict_request
from ..required import RequiredJob
from ..simulation import SimulationJob
from .probe import Probe

_FEW_INTERFERERS_REMARK = (
    "a few strong interferers are far from Gaussian, so the threshold can be much too hopeful"
)
# An answer is rough from this many frames on, or once an SNR's interval is this narrow.
_ROUGH_FRAMES, _ROUGH_WIDTH_DB = 20, 1.5
_PROGRESS_OF_ESTIMATE = 0.1


class ThresholdProbe(Probe):
    """The EXIT estimate is the rough answer, from which density evolution starts."""

    takes_guess = True

    def _resume(self, state: Json | None) -> None:
        self._reading = Reading.parse(state or {})
        self._verdict: Verdict | None = None

    def tasks(self) -> Iterator[Task]:
        if self._reading.outcome == "waiting":
            yield Task("exit", partial(exit_verdict, self.scenario, self.guess))
        elif self._reading.outcome == "searching":
            yield Task("de", partial(de_verdict, self.scenario, guess_db=self._reading.snr_db))

    def fold(self, key: Any, verdict: Verdict) -> None:
        outcome = "unreachable" if verdict.threshold_db is None else "computed"
        if verdict.model == "de":
            self._verdict = verdict
        elif self.scenario.has_decoders:
            outcome = "searching"
        self._reading = Reading(
            outcome=outcome,
            is_estimate=verdict.model == "exit",
            limit_db=verdict.limit_db,
            remark=_FEW_INTERFERERS_REMARK if verdict.few_interferers else "",
        )
        if verdict.threshold_db is not None:
            self._reading = self._reading.at_snr(self.scenario, verdict.threshold_db)

    def checkpoint(self) -> Json:
        return self._reading.model_dump(mode="json")

    def progress(self) -> float:
        return _PROGRESS_OF_ESTIMATE if self.has_rough_answer() else 0.0

    def reading(self) -> Reading:
        return self._reading

    def has_rough_answer(self) -> bool:
        return self._reading.outcome != "waiting"

    def request(self) -> Request:
        return verdict_request(self.scenario)

    def take_over(self, shared_state: Json) -> None:
        self.fold("de", Verdict.parse(shared_state["result"]))

    def shared_state(self) -> Json | None:
        return {"result": self._verdict.model_dump(mode="json")} if self._verdict else None


class RequiredProbe(Probe):
    """Searches for the SNR that meets the target. A round that narrows it enough makes it rough."""

    takes_guess = True

    def _resume(self, state: Json | None) -> None:
        settings = self.settings
        self._search_settings = {
            "target": settings.target,
            "frame": {"snr_db": [0.0], "seed": settings.seed},
            "within_db": settings.within_db,
            "seconds": settings.seconds,
            "start_db": None
            if self.guess is None
            else min(max(self.guess, MIN_SNR_DB), MAX_SNR_DB),
        }
        self._search = RequiredJob(self.scenario, self._search_settings, state)
        self._is_between_rounds = False

    def tasks(self) -> Iterator[Task]:
        return self._search.tasks()

    def fold(self, key: Any, result: Any) -> None:
        points_before = len(self._search.points)
        self._search.fold(key, result)
        # The search adds points only when a round is whole.
        self._is_between_rounds = len(self._search.points) > points_before

    def checkpoint(self) -> Json:
        return self._search.checkpoint()

    def progress(self) -> float:
        return self._search.progress()

    def reading(self) -> Reading:
        found = self._search.requirement
        if found is None:
            return Reading()
        reading = Reading(
            outcome=found.outcome,
            interval_db=found.interval_db,
            limit_db=found.limit_db,
            bound_db=found.bound_db,
            frames=found.frames,
            remark="" if found.floor_from_db is None else "the codes have an error floor",
        )
        if found.snr_db is None:
            return reading
        return reading.at_snr(self.scenario.replace(length=found.length), found.snr_db)

    def has_rough_answer(self) -> bool:
        if not self._is_between_rounds:
            return False
        interval_db = self.reading().interval_db
        return interval_db is not None and interval_db[1] - interval_db[0] <= _ROUGH_WIDTH_DB

    def request(self) -> Request | None:
        if self.settings.seed != SweepSettings().seed:
            return None
        return requirement_request(self.scenario, self.settings.target)

    def take_over(self, shared_state: Json) -> None:
        self._search = RequiredJob.continued(self.scenario, self._search_settings, shared_state)

    def shared_state(self) -> Json | None:
        request, start = self.request(), self._search.start
        if request is None or start is None or start.threshold_db is not None:
            # A threshold marks frames shortened for a small budget, of no use to a larger one.
            return None
        shared = RequiredJob.continued(request.scenario, request.settings, self.checkpoint())
        return shared.checkpoint()


class ErrorRateProbe(Probe):
    """A simulation of one SNR, which gives the same counts as `idma simulate`."""

    def _resume(self, state: Json | None) -> None:
        self._simulation = simulation_of(self.scenario, self.settings, state)

    def tasks(self) -> Iterator[Task]:
        return self._simulation.tasks()

    def fold(self, key: Any, result: Any) -> None:
        self._simulation.fold(key, result)

    def checkpoint(self) -> Json:
        return self._simulation.checkpoint()

    def progress(self) -> float:
        return self._simulation.progress()

    def reading(self) -> Reading:
        (tally,) = self._simulation.points
        if not tally.frames:
            return Reading()
        outcome = "measured" if tally.finished(self._simulation.settings) else "searching"
        as_run = self.scenario.replace(length=self._simulation.settings.length)
        return Reading(outcome=outcome, **rates_of(tally)).at_snr(as_run, tally.snr_db)

    def has_rough_answer(self) -> bool:
        return self._simulation.points[0].frames >= _ROUGH_FRAMES


def simulation_of(scenario: Scenario, settings: SweepSettings, state: Json | None) -> SimulationJob:
    """The simulation at the scenario's SNR that ends by the sweep's rules."""
    asked = {
        "snr_db": [scenario.snr_db],
        "frames": settings.most_frames,
        "frame_errors": settings.frame_errors,
        "seconds": settings.seconds,
        "seed": settings.seed,
    }
    return SimulationJob(scenario, asked, state)


def rates_of(tally: PointTally) -> dict[str, Any]:
    """The fields of a `Reading` that a tally gives. It must have counted a frame."""
    fields: dict[str, Any] = {"frames": tally.frames}
    for kind in ("ber", "bler", "fer"):
        rate, *interval = tally.rate_with_interval(kind)
        fields |= {kind: rate, f"{kind}_interval": interval}
    return fields


class EstimateProbe(Probe):
    """One call that gives the whole reading."""

    def __init__(
        self, scenario: Scenario, settings: SweepSettings, call: Callable[[], Reading]
    ) -> None:
        super().__init__(scenario, settings, guess=None, state=None)
        self._call = call

    def _resume(self, state: Json | None) -> None:
        self._reading = Reading()

    def tasks(self) -> Iterator[Task]:
        if not self._reading.has_ended:
            yield Task("estimate", self._call)

    def fold(self, key: Any, reading: Reading) -> None:
        self._reading = reading

    def checkpoint(self) -> Json:
        return {}

    def progress(self) -> float:
        return 0.0

    def reading(self) -> Reading:
        return self._reading

    def has_rough_answer(self) -> bool:
        return False
