"""One curve at one point of a sweep: the work that finds its value, and the value so far.

The curve is that of IDMA, or of a baseline: SIC or TDMA. A `Probe` is the search or simulation that
finds the value, and a `Reading` is its answer so far.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from ....errors import InputError
from ....scenario import Scenario
from ....sweeps import Reading, SweepSettings
from ....sweeps.baselines import Slot, sic_threshold, tdma_estimate, tdma_slot, with_sic
from ....sweeps.results import Curve
from ...work import Json, Request, Task
from .probe import Probe
from .probes import ErrorRateProbe, EstimateProbe, RequiredProbe, ThresholdProbe
from .users import UsersProbe

PROBES: dict[str, type[Probe]] = {
    "threshold": ThresholdProbe,
    "required": RequiredProbe,
    "ber": ErrorRateProbe,
    "users": UsersProbe,
}
_OUTAGE = "outage"  # the key of the task that finds it


class Cell:
    """One `curve` at the swept `values`. `state` is an earlier `checkpoint()`, if there is one.

    Whatever goes wrong at this point ends up in its `reading`, and stops nothing else. Its probe
    exists from `start` until the reading has ended.

    It `is_rough` once its probe has had a rough answer, or has ended. That answer, an SNR in dB or
    a number of users, stays as `rough_answer`, from which neighbouring cells take their guess.
    `finished_part` is a request and the state that answers it, for the sweep to collect and share
    with other jobs.
    """

    def __init__(
        self,
        base: Scenario,
        settings: SweepSettings,
        values: dict[str, float],
        curve: Curve,
        state: Json | None,
    ) -> None:
        state = state or {}
        self.values, self.curve = values, curve
        self.reading = Reading.parse(state.get("reading", {}))
        self.is_rough: bool = state.get("is_rough", False)
        self.rough_answer: float | None = state.get("rough_answer")
        self.finished_part: tuple[Request, Json] | None = None
        self._base, self._settings = base, settings
        self._probe: Probe | None = None
        self._slot: Slot | None = None  # for TDMA, if one user is simulated in place of all
        self._state: Json | None = state or None  # the checkpoint, until something changes
        self._needs_outage = False

    @property
    def is_waiting(self) -> bool:
        return self._probe is None and not self.reading.has_ended

    def start(self, guess: float | None) -> None:
        """Make the probe, from its stored state if it has one. `guess` is the answer expected."""
        try:
            self._probe = self._new_probe(guess, (self._state or {}).get("probe"))
        except InputError as error:
            self._fail(error)

    def borrow(self, find: Callable[[Request], Json | None]) -> None:
        """Go on from another job's result for this point, if `find` has one."""
        with suppress(InputError):  # `start` will report it
            probe = self._new_probe(None, None)
            if (request := probe.request()) and (shared_state := find(request)):
                probe.take_over(shared_state)
                self._probe = probe
                self._read(probe)

    def tasks(self) -> Iterator[Task]:
        if self._probe is None:
            return
        if self._needs_outage:
            yield Task(_OUTAGE, partial(_outage, self._probe.scenario, self._settings))
            return
        for task in self._probe.tasks():
            yield Task(task.key, partial(_result_or_error, task.call))

    def fold(self, key: Any, result: Any) -> None:
        """Take in the result of the task with this `key`, one of the `tasks`."""
        if self._probe is None:
            return  # the task was still running when the point ended
        if key == _OUTAGE:
            self.reading = self.reading.replace(outage=result)
            self._needs_outage, self._state = False, None
        elif isinstance(result, InputError):
            self._fail(result)
        else:
            self._probe.fold(key, result)
            self._read(self._probe)

    def progress(self) -> float:
        if self.reading.has_ended:
            return 1.0
        return self._probe.progress() if self._probe else (self._state or {}).get("progress", 0.0)

    def checkpoint(self) -> Json:
        if self._state is None:
            self._state = {
                "progress": self.progress(),
                "reading": self.reading.model_dump(mode="json", exclude_none=True),
                "is_rough": self.is_rough,
                "rough_answer": self.rough_answer,
                "probe": self._probe.checkpoint() if self._probe else None,
            }
        return self._state

    def _new_probe(self, guess: float | None, state: Json | None) -> Probe:
        """Return this curve's probe, and set `_slot` or `_needs_outage` where they apply."""
        settings = self._settings
        scenario = settings.scenario_of(self._base, self.values)
        is_simulated = settings.find != "threshold"
        if self.curve == "sic" and not is_simulated:
            return EstimateProbe(scenario, settings, partial(sic_threshold, scenario))
        if self.curve == "sic":
            scenario = with_sic(scenario)
        elif self.curve == "tdma":
            self._slot = tdma_slot(scenario) if is_simulated else None
            if self._slot is None:
                return EstimateProbe(scenario, settings, partial(tdma_estimate, scenario, settings))
            scenario = self._slot.alone
            settings = settings.replace(target=self._slot.target(settings.target))
        elif settings.find == "ber" and scenario.fades_slowly and settings.target.kind != "ber":
            self._needs_outage = self.reading.outage is None
        return PROBES[settings.find](scenario, settings, guess, state)

    def _read(self, probe: Probe) -> None:
        """Take the probe's reading, and let the probe go if that is its last."""
        reading = probe.reading().replace(outage=self.reading.outage)
        self.reading = self._slot.reading(reading) if self._slot else reading
        if not self.is_rough and (reading.has_ended or probe.has_rough_answer()):
            self.is_rough = True
            self.rough_answer = reading.users if self._settings.find == "users" else reading.snr_db
        if reading.has_ended:
            if self.curve == "idma" and (request := probe.request()):
                shared_state = probe.shared_state()
                self.finished_part = (request, shared_state) if shared_state else None
            self._probe = None
        self._state = None

    def _fail(self, error: InputError) -> None:
        self.reading = Reading(outcome="failed", remark=str(error))
        self.is_rough = True
        self._probe = self._state = None


def _result_or_error(call: Callable[[], Any]) -> Any:
    try:
        return call()
    except InputError as error:
        return error


def _outage(scenario: Scenario, settings: SweepSettings) -> float:
    """The least error rate of the target's kind that frame fading allows."""
    return scenario.individual_outage() if settings.target.kind == "bler" else scenario.outage()
