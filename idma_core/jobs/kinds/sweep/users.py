"""The probe for the most users that meet the target, by simulation at the scenario's SNR.

The number is doubled until it fails, and then bisected. Each number is simulated until its 95%
interval excludes the target, or its frames or its share of the time are used up. If the two numbers
beside the answer are too close to call, a few further ones are tried, to bound it. A number
"fits" if its error rate meets the target.
"""

from collections.abc import Iterator
from typing import Any

from ....errors import InputError
from ....scenario import MAX_LAYERS
from ....simulation import PointTally
from ....sweeps import Reading, scenario_at
from ...work import Json, Task
from ..simulation import SimulationJob
from .probe import Probe
from .probes import rates_of, simulation_of

# Chosen by trial.
_TIME_SHARE = 0.25  # of the point's CPU seconds, for one number of users
_FURTHER_TRIES = 2  # on each side of the answer
_USUAL_TRIES = 7  # numbers that are simulated, for the progress bar
_FIRST_LOOK_FRAMES = 8  # a count is looked at after this many frames, and then at each doubling


class UsersProbe(Probe):
    """`_tallies` are the finished error counts, by their number of users.

    `_limit` is the fewest users known to be too many to simulate, and `_refusal` says why.
    `_simulation` is that of `_users` users, or `None` once the search has ended.
    """

    takes_guess = True

    def _resume(self, state: Json | None) -> None:
        state = state or {}
        self._tallies = {int(key): PointTally.parse(own) for key, own in state.get("tallies", ())}
        self._limit: int = state.get("limit", MAX_LAYERS + 1)
        self._refusal: str = state.get("refusal", f"a scenario has at most {MAX_LAYERS} users")
        self._start_next()

    def tasks(self) -> Iterator[Task]:
        if self._simulation:
            look = self._users, self._simulation.settings.frames
            yield from (Task((look, task.key), task.call) for task in self._simulation.tasks())

    def fold(self, key: Any, result: Any) -> None:
        simulation = self._simulation
        look, task_key = key
        if simulation is None or look != (self._users, simulation.settings.frames):
            return  # it was still running when its count ended
        simulation.fold(task_key, result)
        (tally,) = simulation.points
        if not tally.finished(simulation.settings):
            return
        is_undecided = self._surely_fits(tally) is None
        frames = min(2 * simulation.settings.frames, self.settings.most_frames)
        longer = simulation.settings.replace(frames=frames)
        if is_undecided and not tally.finished(longer):
            simulation.settings = longer
        else:
            self._tallies[self._users] = tally.replace(path=None, gain_errors=None)
            self._start_next()

    def checkpoint(self) -> Json:
        tallies = [(users, own.model_dump(mode="json")) for users, own in self._tallies.items()]
        return {"tallies": tallies, "limit": self._limit, "refusal": self._refusal}

    def progress(self) -> float:
        return min(len(self._tallies) / _USUAL_TRIES, 0.95)

    def reading(self) -> Reading:
        if not self._tallies:
            return Reading()
        fitting, failing = self._bracket()
        verdicts = {users: self._surely_fits(tally) for users, tally in self._tallies.items()}
        low = max((users for users in verdicts if verdicts[users] and users <= fitting), default=0)
        too_many = [users for users in verdicts if verdicts[users] is False]
        is_capped = failing == self._limit == fitting + 1
        reading = Reading(
            outcome="searching" if self._simulation else "measured",
            users=fitting,
            users_interval=(low, min(too_many) - 1 if too_many else None),
            remark=f"more may fit, but {self._refusal}" if is_capped else "",
        )
        if not fitting:
            return reading
        crowd = scenario_at(self.scenario, {"users": fitting}, self.settings.snr_unit)
        return reading.replace(**rates_of(self._tallies[fitting])).at_snr(crowd, crowd.snr_db)

    def has_rough_answer(self) -> bool:
        fitting, failing = self._bracket()
        return failing == fitting + 1

    def _surely_fits(self, tally: PointTally) -> bool | None:
        """Whether the rate's whole interval meets the target; `None` if it holds the target."""
        _, low, high = self._rate(tally)
        if low <= self.settings.target.rate < high:
            return None
        return high <= self.settings.target.rate

    def _rate(self, tally: PointTally) -> tuple[float, float, float]:
        """The rate of the target's kind, and the ends of its 95% interval.

        The users are equal, so each one's own FER is their mean, the BLER.
        """
        target = self.settings.target
        is_own_fer = target.kind == "fer" and target.per_user
        return tally.rate_with_interval("bler" if is_own_fer else target.kind)

    def _bracket(self) -> tuple[int, int]:
        """The most users known to fit, and the fewest that do not, by the measured rates."""
        rate = self.settings.target.rate
        missing = [users for users, own in self._tallies.items() if self._rate(own)[0] > rate]
        failing = min(missing, default=self._limit)
        return max((users for users in self._tallies if users < failing), default=0), failing

    def _next_number(self) -> int | None:
        """The number of users to simulate next, or `None` if the search has ended."""
        fitting, failing = self._bracket()
        if not self._tallies and failing > MAX_LAYERS:
            return max(round(self.guess or len(self.scenario.users)), 1)
        if failing > fitting + 1:
            if failing in self._tallies or 2 * fitting >= failing or not fitting:
                return (fitting + failing) // 2
            return 2 * fitting
        for nearest, step in ((fitting, -1), (failing, 1)):
            for users in range(nearest, nearest + step * (_FURTHER_TRIES + 1), step):
                if not 0 < users < self._limit:
                    break
                if users not in self._tallies:
                    return users
                if self._surely_fits(self._tallies[users]) is not None:
                    break
        return None

    def _start_next(self) -> None:
        self._simulation: SimulationJob | None = None
        settings = self.settings.replace(
            seconds=_TIME_SHARE * self.settings.seconds,
            frames=min(_FIRST_LOOK_FRAMES, self.settings.most_frames),
            frame_errors=self.settings.most_frames,  # so that errors never end a count early
        )
        while self._simulation is None and (users := self._next_number()):
            self._users = users
            try:
                crowd = scenario_at(self.scenario, {"users": users}, settings.snr_unit)
                self._simulation = simulation_of(crowd, settings, state=None)
            except InputError as error:
                if users == 1:
                    raise
                self._limit = users
                self._refusal = f"{users} cannot be simulated: {error}"
