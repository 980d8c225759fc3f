"""The error rates that a search has measured so far, and the SNR at which they meet its target."""

from functools import cached_property

import numpy as np

from ...scenario import MAX_SNR_DB, Scenario
from ...user import User
from ..counting.tally import PointTally
from .crossing import Crossing, find_crossing
from .error_floor import floor_start_db
from .settings import SearchSettings
from .start import Start

_INTERVAL_QUANTILES = (0.025, 0.5, 0.975)
_ROUNDING = 1e-9  # rates that differ by this share count as equal

# All of these were chosen by trial.
_TOP_OF_WATERFALL = 0.3  # as an FER, or as a share of the highest BLER or BER measured
_NEAR_FACTOR = 4  # a rate within this factor of the target is near it
_FAILURES_FOR_A_RATE = 2
# A crossing is looked for beyond the points by this many times their span, but at least this far.
_REACH_IN_SPANS, _LEAST_REACH_DB = 2, 1.0
# A waterfall narrows as n^(−1/2), and its middle nears the threshold as n^(−2/3). So the distance
# from the threshold is scaled with these exponents: for the interval's lower end, the estimate, and
# the upper end. Each end is then moved out by the margin.
_SCALING_EXPONENTS = (2 / 3, 0.55, 0.45)
_SCALING_MARGIN_DB = 0.02


class MeasuredCurve:
    """The `points` that have any frame, in the order in which they were planned.

    `snr_db`, `counts` and `rates` have an entry for each, of the errors that the target is about.
    `start.length` is that of the frames that are run. If it is less than the length asked for,
    `start.threshold_db` holds the threshold of density evolution.
    """

    def __init__(
        self, scenario: Scenario, settings: SearchSettings, start: Start, points: list[PointTally]
    ) -> None:
        self.settings = settings
        self.start = start
        self.points = [point for point in points if point.frames]
        equal_users = _groups_of_equal_users(scenario)
        self.counts = [settings.target.count(point, equal_users) for point in self.points]
        self.snr_db = np.array([point.snr_db for point in self.points])
        self.rates = np.array([count.rate for count in self.counts])
        self._has_waterfall = all(code.is_sharp for code in scenario.codes())

    @property
    def is_scaled(self) -> bool:
        """Whether shorter frames are run, and the answer is scaled to the true length."""
        return self.start.threshold_db is not None

    @property
    def span_db(self) -> float:
        """The distance from the lowest SNR to the highest."""
        return float(np.ptp(self.snr_db))

    @property
    def frames(self) -> int:
        return sum(point.frames for point in self.points)

    @property
    def cpu_seconds(self) -> float:
        return sum(point.cpu_seconds for point in self.points)

    @property
    def failures_near_target(self) -> float:
        """The failed frames of all points whose rate is near the target."""
        target_rate = self.settings.target.rate
        return sum(
            count.failures
            for count in self.counts
            if 1 / _NEAR_FACTOR < count.rate / target_rate < _NEAR_FACTOR
        )

    @property
    def lowest_rate(self) -> float | None:
        """The lowest error rate that rests on several failed frames, if any does."""
        rates = [count.rate for count in self.counts if count.failures >= _FAILURES_FOR_A_RATE]
        return min(rates, default=None)

    @cached_property
    def highest_level(self) -> float:
        """The highest error rate that is aimed at, while no lower one has been reached."""
        top = _TOP_OF_WATERFALL
        if self.settings.target.kind != "fer":
            top = _TOP_OF_WATERFALL * self.rates.max(initial=0)
        return max(top, self.settings.target.rate)

    @property
    def is_bracketed(self) -> bool:
        """Whether some rate lies below `highest_level`, and some rate at or above the target."""
        if not self.points:
            return False
        has_fallen = self.rates.min() < self.highest_level * (1 - _ROUNDING)
        return bool(has_fallen and self.rates.max() >= self.settings.target.rate)

    @cached_property
    def floor_from_db(self) -> float | None:
        """The SNR at which an error floor begins, if the points show one."""
        if not self._has_waterfall:
            return None
        return floor_start_db(self.points, self.counts)

    def crossing(self, level: float) -> Crossing:
        """Return the posterior of the SNR at which the error rate falls to `level`."""
        is_fitted = self._points_to_fit(level)
        counts = [self.counts[index] for index in np.flatnonzero(is_fitted)]
        reach_db = max(_REACH_IN_SPANS * self.span_db, _LEAST_REACH_DB)
        return find_crossing(self.snr_db[is_fitted].tolist(), counts, level, reach_db)

    def _points_to_fit(self, level: float) -> np.ndarray:
        """Mark the points through which the line to `level` is fitted.

        A floor is fitted without the waterfall, and a shorter code's waterfall without its floor.
        """
        if self.floor_from_db is not None:
            on_floor = self.snr_db >= self.floor_from_db
            if self.is_scaled:
                return ~on_floor
            if self.rates[on_floor].max() > level and len(set(self.snr_db[on_floor])) > 1:
                return on_floor
        return np.ones(len(self.points), bool)

    @cached_property
    def interval_db(self) -> tuple[float, float, float] | None:
        """The SNR that meets the target: the 95% interval's lower end, the estimate, its upper end.

        It is `None` until the waterfall is bracketed, and if the estimate is above `MAX_SNR_DB`.
        """
        if not self.is_bracketed:
            return None
        crossing = self.crossing(self.settings.target.rate)
        low, estimate, high = map(crossing.quantile, _INTERVAL_QUANTILES)
        if estimate > MAX_SNR_DB:
            return None
        threshold_db = self.start.threshold_db
        if threshold_db is None:
            return low, estimate, high

        length_ratio = self.start.length / self.settings.frame.length
        above_threshold_db = (np.array([low, estimate, high]) - threshold_db).clip(min=0)
        scaled_db = threshold_db + above_threshold_db * length_ratio ** np.array(_SCALING_EXPONENTS)
        low, estimate, high = scaled_db.tolist()
        return low - _SCALING_MARGIN_DB, estimate, high + _SCALING_MARGIN_DB


def _groups_of_equal_users(scenario: Scenario) -> list[list[int]]:
    """Return the users' indices, with those together whose every setting is the same."""
    groups: dict[User, list[int]] = {}
    for index, user in enumerate(scenario.users):
        groups.setdefault(user, []).append(index)
    return list(groups.values())
