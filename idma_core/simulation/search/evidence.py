"""The search for the SNR that meets a target: which frames to run next, and when to stop.

It goes in rounds of two points. It first brackets the waterfall with a few frames. Each later round
has more frames, and aims at the lowest rate at which they would still see errors, until that is the
target. From then on, the two points sit on either side of the estimate. The rounds depend only on
the counts, so the answer does not depend on the workers, unless the time runs out.
"""

from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field

from ...analysis import de_verdict, exit_verdict
from ...model import Count as Whole
from ...model import Model, Number
from ...scenario import MAX_SNR_DB, MIN_SNR_DB, Scenario
from ..cost import check_simulation, frame_seconds
from ..counting.tally import PointTally
from ..settings import MAX_FRAMES, MAX_POINTS, SimulationSettings
from .crossing import Crossing, find_crossing
from .target import Count, Target

_FIRST_FRAMES, _GROWTH, _ERRORS_A_POINT = 3, 1.7, 3.0
_FEWEST_FAILURES = 5  # on which any claim rests
_WATERFALL = 0.1  # the FER above which failures are taken to be the waterfall's
_FLOOR_ERRORS, _FLOOR_DB = 8, 0.25  # a floor has so many failures, so far past the waterfall
_FRAMES_WANTED, _TYPICAL_ITERATIONS, _SHORTEST = 150, 150, 8000

Outcome = Literal["searching", "measured", "extrapolated", "out of time", "unreachable"]


class SearchSettings(Model):
    """It ends once `frame_errors` frames have failed near the target, and the 95% interval reaches
    no further than `within_db`; or else after `seconds` of CPU time, or `frames` frames.

    `frame` has the length, iterations, schedule and seed. `start_db` is where to look first.
    """

    target: Target = Target()
    frame: SimulationSettings = SimulationSettings(snr_db=(0.0,))
    within_db: Annotated[Number, Field(ge=0.005, le=3)] = 0.08
    frame_errors: Annotated[Whole, Field(ge=1, le=MAX_FRAMES)] = 25
    seconds: Annotated[Number, Field(gt=0, le=1e7)] = 120.0
    frames: Annotated[Whole, Field(ge=1, le=MAX_FRAMES)] = MAX_FRAMES
    start_db: Annotated[Number, Field(ge=MIN_SNR_DB, le=MAX_SNR_DB)] | None = None

    def checked(self, scenario: Scenario) -> Self:
        return self.replace(frame=check_simulation(scenario, self.frame))


class Start(Model):
    """Frames of `length` bits are run. If the true ones are longer, `threshold_db` is DE's."""

    guess_db: float
    limit_db: float
    bound_db: float
    length: int
    threshold_db: float | None = None


class Batch(NamedTuple):
    snr_db: float
    frames: int


def start_search(scenario: Scenario, settings: SearchSettings) -> Start:
    length = settings.frame.length
    scenario = scenario.replace(length=length)
    limit_db, bound_db = settings.target.references(scenario, length)
    start = Start(guess_db=bound_db + 1, limit_db=limit_db, bound_db=bound_db, length=length)
    shorter = _affordable_length(scenario, settings)
    if shorter < length and (threshold_db := de_verdict(scenario).threshold_db) is not None:
        return start.replace(guess_db=threshold_db + 0.4, length=shorter, threshold_db=threshold_db)
    if settings.start_db is not None:
        return start.replace(guess_db=settings.start_db)
    if scenario.fades_slowly:
        return start
    estimate = exit_verdict(scenario)
    first_ber = max(settings.target.rate, 1e-3) if settings.target.kind == "ber" else 1e-3
    met = [snr_db for snr_db, ber, _ in estimate.ber_curve if ber < first_ber]
    guess_db = min(met, default=estimate.threshold_db)
    if guess_db is None:
        return start.replace(guess_db=limit_db + 10)
    return start.replace(guess_db=max(guess_db, limit_db + 0.4) + min(bound_db - limit_db, 2))


def _affordable_length(scenario: Scenario, settings: SearchSettings) -> int:
    """Halved while the time allowed would cover too few frames, if the codes can be shortened."""
    frame = settings.frame.replace(iterations=min(settings.frame.iterations, _TYPICAL_ITERATIONS))
    if (
        scenario.fixed_length()
        or scenario.fades_slowly
        or not all(code.is_sharp for code in scenario.codes())
    ):
        return frame.length
    while (
        frame.length >= 2 * _SHORTEST * max(scenario.repeats)
        and _FRAMES_WANTED * frame_seconds(scenario, frame) > settings.seconds
    ):
        frame = frame.replace(length=frame.length // 2)
    return frame.length


class Evidence:
    """What the `points` so far say, and what to run next."""

    def __init__(
        self, scenario: Scenario, settings: SearchSettings, start: Start, points: list[PointTally]
    ) -> None:
        self.settings, self.start = settings, start
        self.points = [point for point in points if point.frames]
        self._sharp, alike = all(code.is_sharp for code in scenario.codes()), dict[object, list]()
        for k, user in enumerate(scenario.users):
            alike.setdefault(user, []).append(k)
        self.counts = [settings.target.count(point, [*alike.values()]) for point in self.points]
        self.snr_db = np.array([point.snr_db for point in self.points])
        self._rates = np.array([count.rate for count in self.counts])
        self._failing = np.array([count.failures / count.frames for count in self.counts])

    @property
    def is_scaled(self) -> bool:
        return self.start.threshold_db is not None

    @cached_property
    def _top(self) -> float:
        """The highest level that is aimed at, while no lower one has been reached."""
        usual = 0.3 if self.settings.target.kind == "fer" else 0.3 * self._rates.max(initial=0)
        return max(usual, self.settings.target.rate)

    @property
    def is_bracketed(self) -> bool:
        if not self.points or not self._rates.min() < self._top * (1 - 1e-9):
            return False
        return bool(self._rates.max() >= max(self.settings.target.rate, 1e-30))

    @cached_property
    def floor_from_db(self) -> float | None:
        """Where frames start to fail with few wrong bits, more often than the waterfall says."""
        points = sorted(zip(self.points, self.counts, strict=True), key=lambda own: own[0].snr_db)
        wrong = np.array([sum(p.bit_errors_by_user) / max(p.frame_errors, 1) for p, _ in points])
        light = np.flatnonzero((wrong > 0) & (wrong < wrong.max(initial=0) / 12))
        if not (self._sharp and len(light) and light[0] >= 2):
            return None
        tail, upper = points[light[0] :], points[: light[0]]
        failures = np.cumsum([count.failures for _, count in tail[::-1]])
        if failures[-1] < _FLOOR_ERRORS:
            return None
        last = tail[-1 - int(np.searchsorted(failures, _FLOOR_ERRORS)) :]
        level = sum(c.errors for _, c in last) / sum(c.trials for _, c in last)
        waterfall = find_crossing([p.snr_db for p, _ in upper], [c for _, c in upper], level, 3.0)
        lies_db = np.average([p.snr_db for p, _ in last], weights=[c.failures for _, c in last])
        return tail[0][0].snr_db if lies_db > waterfall.quantile(0.7) + _FLOOR_DB else None

    def crossing(self, level: float) -> Crossing:
        """A floor is fitted without the waterfall, and a shorter code's waterfall without its
        floor.
        """
        used = np.ones(len(self.points), bool)
        if self.floor_from_db is not None:
            on_floor = self.snr_db >= self.floor_from_db
            if self.is_scaled:
                used = ~on_floor
            elif self._rates[on_floor].max() > level and len({*self.snr_db[on_floor]}) > 1:
                used = on_floor
        counts = [count for count, use in zip(self.counts, used, strict=True) if use]
        reach_db = max(2 * float(np.ptp(self.snr_db)), 1.0)
        return find_crossing(self.snr_db[used].tolist(), counts, level, reach_db)

    @cached_property
    def interval_db(self) -> tuple[float, float, float] | None:
        """The lower end of the 95% interval, the estimate, and the upper end."""
        if not self.is_bracketed:
            return None
        crossing = self.crossing(self.settings.target.rate)
        low, middle, high = map(crossing.quantile, (0.025, 0.5, 0.975))
        if middle > MAX_SNR_DB:
            return None
        if (threshold_db := self.start.threshold_db) is None:
            return low, middle, high
        # A waterfall narrows as n^(−1/2), and its middle nears the threshold as n^(−2/3).
        shrunk = (self.start.length / self.settings.frame.length) ** np.array([2 / 3, 0.55, 0.45])
        scaled = threshold_db + (np.array([low, middle, high]) - threshold_db).clip(0) * shrunk
        return float(scaled[0] - 0.02), float(scaled[1]), float(scaled[2] + 0.02)

    def _is_near(self, count: Count) -> bool:
        return 1 / 4 < count.rate / self.settings.target.rate < 4

    @property
    def errors_near(self) -> float:
        return sum(count.failures for count in self.counts if self._is_near(count))

    @property
    def lowest_rate(self) -> float | None:
        """The lowest that rests on several failed frames."""
        return min((count.rate for count in self.counts if count.failures >= 2), default=None)

    @property
    def cpu_seconds(self) -> float:
        return sum(point.cpu_seconds for point in self.points)

    @property
    def frames(self) -> int:
        return sum(point.frames for point in self.points)

    @property
    def is_spent(self) -> bool:
        return self.cpu_seconds >= self.settings.seconds or self.frames >= self.settings.frames

    @cached_property
    def outcome(self) -> Outcome:
        """Once a round is whole, or the search `is_spent`."""
        settings, interval = self.settings, self.interval_db
        if self._fails_at_highest_snr():
            return "unreachable"
        narrow = interval is not None and interval[2] - interval[0] <= 2 * settings.within_db
        if self.is_scaled and narrow and self._failing @ [p.frames for p in self.points] >= 40:
            return "extrapolated"
        is_between_points = (
            interval is not None
            and not self.is_scaled
            and (self.snr_db.min() <= interval[1] <= self.snr_db.max())
        )
        if narrow and is_between_points and self.errors_near >= settings.frame_errors:
            return "measured"
        if not self.is_spent and len(self.points) < MAX_POINTS - 2:
            return "searching"
        if interval is None:
            return "out of time"
        if is_between_points and self.errors_near >= _FEWEST_FAILURES:
            return "measured"
        return "extrapolated"

    def _fails_at_highest_snr(self) -> bool:
        """Whether the rate there is twice the target, or above it by three standard errors."""
        at_top = [c for c, x in zip(self.counts, self.snr_db, strict=True) if x >= MAX_SNR_DB]
        if not at_top:
            return False
        errors, trials, squares, failures, frames = np.sum(at_top, axis=0)
        if failures < _FEWEST_FAILURES:
            return False
        allowed = self.settings.target.rate * trials
        variance = max(squares - errors**2 / frames, allowed * (1 - self.settings.target.rate))
        return bool(errors > allowed + min(allowed, 3 * np.sqrt(variance)))

    def next_batches(self) -> list[Batch]:
        places, frames = self._scout() if not self.is_bracketed else self._close_in()
        frames = max(min(frames, (self.settings.frames - self.frames) // len(places)), 1)
        return [Batch(round(min(max(x, MIN_SNR_DB), MAX_SNR_DB), 3), frames) for x in places]

    def _scout(self) -> tuple[list[float], int]:
        if not self.points:
            return [self.start.guess_db, self.start.guess_db + 0.3], _FIRST_FRAMES
        step = float(np.ptp(self.snr_db))
        if self._rates.max() >= self.settings.target.rate:
            frames = _FIRST_FRAMES * 2 ** int(np.sum(self.snr_db >= MAX_SNR_DB) // 2)
            return [self.snr_db.max() + step, self.snr_db.max() + 2 * step], frames
        return [self.snr_db.min() - step / 2, self.snr_db.min() - step], _FIRST_FRAMES

    def _close_in(self) -> tuple[list[float], int]:
        target, last = self.settings.target, self.points[-1].frames
        failed = [count for count in self.counts if count.errors]
        rarest = min(failed, key=lambda count: count.rate)
        each = rarest.rate * rarest.frames / rarest.failures  # the rate, if every frame failed so
        goal = max(target.rate, _WATERFALL * each) if self.is_scaled else target.rate
        enough = max(_ERRORS_A_POINT, self.errors_near / 5) * max(each / goal, 1)
        frames = int(min(_GROWTH * last + 1, max(enough + 1, last)))
        level = min(max(goal, _ERRORS_A_POINT * each / max(frames, 20)), self._top)
        if self.is_scaled and len(self.points) % 4:
            level = max(min(8 * goal, 0.7 * each), goal)
        crossing, step = self.crossing(level), max(float(np.ptp(self.snr_db)) / 2, 0.1)
        places = np.array([crossing.quantile(share) for share in (0.12, 0.75)])
        return places.clip(self.snr_db.min() - step, self.snr_db.max() + step).tolist(), frames
