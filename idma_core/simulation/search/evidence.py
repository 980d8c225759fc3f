"""Decide whether a search for the SNR that meets a target may end, and with what claim.

A search takes `SearchSettings`, and calls `start_search` once. It then runs the `next_batches` of
its `Evidence`, round after round, for as long as the `outcome` is "searching".

A search `is_scaled` if it runs frames shorter than those asked for, and scales its answer to them.
"""

from functools import cached_property
from typing import Literal

import numpy as np

from ...scenario import MAX_SNR_DB
from ..settings import MAX_POINTS
from .curve import MeasuredCurve
from .rounds import POINTS_PER_ROUND, Batch, plan_round
from .settings import SearchSettings
from .start import Start, start_search

__all__ = ["Evidence", "Outcome", "SearchSettings", "Start", "start_search"]

# All of these were chosen by trial.
_FEWEST_FAILURES = 5  # failed frames, on which any claim rests
_FAILURES_TO_SCALE = 40  # failed frames in all, before shorter frames answer for longer ones
_STANDARD_ERRORS = 3  # a rate so far above the target is taken to miss it

Outcome = Literal["searching", "measured", "extrapolated", "out of time", "unreachable"]


class Evidence(MeasuredCurve):
    """The error rates measured so far, with what they allow to be claimed and what to run next."""

    def next_batches(self) -> list[Batch]:
        """Return the SNR and the number of frames of each point of the next round."""
        return plan_round(self)

    @property
    def is_out_of_budget(self) -> bool:
        """Whether the search has used up its CPU time or its frames."""
        return self.cpu_seconds >= self.settings.seconds or self.frames >= self.settings.frames

    @cached_property
    def outcome(self) -> Outcome:
        """The state of the search. Ask only once a round is whole, or it `is_out_of_budget`."""
        if self._fails_at_highest_snr():
            return "unreachable"
        can_go_on = not self.is_out_of_budget and len(self.points) + POINTS_PER_ROUND < MAX_POINTS
        if self.interval_db is None:
            return "searching" if can_go_on else "out of time"

        low_db, estimate_db, high_db = self.interval_db
        is_narrow = high_db - low_db <= 2 * self.settings.within_db
        is_interpolated = (
            not self.is_scaled and self.snr_db.min() <= estimate_db <= self.snr_db.max()
        )
        if is_narrow and self.is_scaled and self._failed_frames() >= _FAILURES_TO_SCALE:
            return "extrapolated"
        if (
            is_narrow
            and is_interpolated
            and self.failures_near_target >= self.settings.frame_errors
        ):
            return "measured"
        if can_go_on:
            return "searching"
        if is_interpolated and self.failures_near_target >= _FEWEST_FAILURES:
            return "measured"
        return "out of time" if self.is_below_bound else "extrapolated"

    @property
    def is_below_bound(self) -> bool:
        """Whether the estimate is less than the best codes need, which only a measurement may say.

        From a few frames, the fit can take a fading channel's gentle slope for a waterfall.
        """
        if self.interval_db is None:
            return False
        _, estimate_db, _ = self.interval_db
        return estimate_db < self.start.bound_db

    def _failed_frames(self) -> float:
        """Return the failed frames of all points, as the sum of each one's FER times its frames."""
        pairs = zip(self.counts, self.points, strict=True)
        return sum(count.failures * point.frames / count.frames for count, point in pairs)

    def _fails_at_highest_snr(self) -> bool:
        """Return whether the rate at `MAX_SNR_DB` is twice the target, or clearly above it."""
        counts = [self.counts[index] for index in np.flatnonzero(self.snr_db >= MAX_SNR_DB)]
        if not counts:
            return False
        errors, trials, squares, failures, frames = np.sum(counts, axis=0)
        if failures < _FEWEST_FAILURES:
            return False
        target_rate = self.settings.target.rate
        allowed_errors = target_rate * trials
        sample_variance = squares - errors**2 / frames
        binomial_variance = allowed_errors * (1 - target_rate)
        standard_error = np.sqrt(max(sample_variance, binomial_variance))
        margin = min(allowed_errors, _STANDARD_ERRORS * standard_error)
        return bool(errors > allowed_errors + margin)
