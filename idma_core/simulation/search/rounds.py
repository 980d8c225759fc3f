"""Plan the next round of a search for the required SNR: two SNRs, and the frames to run at each.

The search first brackets the waterfall with a few frames. Each later round has more frames, and
aims at the lowest rate at which they would still see errors, until that is the target. From then
on, the two points sit on either side of the estimate. The rounds depend only on the counts, so the
answer does not depend on the workers, unless the time runs out.

A *level* is an error rate that a round aims at. A curve `is_scaled` if its frames are shortened to
save time, and the answer is scaled to the true length.
"""

from typing import NamedTuple

import numpy as np

from ...scenario import MAX_SNR_DB, MIN_SNR_DB
from .curve import MeasuredCurve

POINTS_PER_ROUND = 2
_SNR_DECIMALS = 3

# All of these were chosen by trial.
_FIRST_FRAMES = 3
_FIRST_SPAN_DB = 0.3
_GROWTH = 1.7  # the most by which the frames are multiplied from one round to the next
_FAILURES_PER_POINT = 3.0  # the fewest failed frames that a point is planned to see
_SEEN_PER_PLANNED = 5  # and it is planned to see one for every five seen near the target
_FEWEST_FRAMES_AIMED_WITH = 20  # a round with fewer aims as low as if it had this many
_QUANTILES = (0.12, 0.75)  # where the two points lie in the posterior of the crossing
_LEAST_STRIDE_DB = 0.1  # a round may go so far beyond the points, or else half their span
# Shortened frames measure only the waterfall, whose failures are taken to be those above this FER.
_WATERFALL_FER = 0.1
# For its slope, every other round aims this many times higher, but at no more than this FER.
_UPPER_LEVEL_FACTOR, _HIGHEST_FER = 8, 0.7


class Batch(NamedTuple):
    """A new SNR point, and the number of frames to run there."""

    snr_db: float
    frames: int


def plan_round(curve: MeasuredCurve) -> list[Batch]:
    """Return the points to run next, within the range of SNRs and the search's limit of frames."""
    if curve.is_bracketed:
        points_db, frames = _close_in(curve)
    else:
        points_db, frames = _bracket(curve)
    frames_left = curve.settings.frames - curve.frames
    frames = max(min(frames, frames_left // POINTS_PER_ROUND), 1)
    within_range = [min(max(snr_db, MIN_SNR_DB), MAX_SNR_DB) for snr_db in points_db]
    return [Batch(round(snr_db, _SNR_DECIMALS), frames) for snr_db in within_range]


def _bracket(curve: MeasuredCurve) -> tuple[list[float], int]:
    """Return two SNRs nearer the waterfall, in growing strides, and the frames for each."""
    if not curve.points:
        guess_db = curve.start.guess_db
        return [guess_db, guess_db + _FIRST_SPAN_DB], _FIRST_FRAMES
    span_db = curve.span_db
    if span_db == 0:  # both first points were clipped to one end of the range of SNRs
        span_db = _FIRST_SPAN_DB
    if curve.rates.max() < curve.settings.target.rate:
        lowest_db = curve.snr_db.min()
        return [lowest_db - span_db / 2, lowest_db - span_db], _FIRST_FRAMES
    # Once the SNR can rise no further, each round has twice the frames of the last.
    rounds_at_maximum = np.count_nonzero(curve.snr_db >= MAX_SNR_DB) // POINTS_PER_ROUND
    frames = _FIRST_FRAMES * 2 ** int(rounds_at_maximum)
    highest_db = curve.snr_db.max()
    return [highest_db + span_db, highest_db + 2 * span_db], frames


def _close_in(curve: MeasuredCurve) -> tuple[list[float], int]:
    """Return two SNRs around the next level on the way to the target, and the frames for each."""
    # The error rate within failed frames turns an FER into the target's kind of rate.
    counts_with_errors = [count for count in curve.counts if count.errors]
    rarest = min(counts_with_errors, key=lambda count: count.rate)
    rate_if_failed = rarest.rate * rarest.frames / rarest.failures
    goal = curve.settings.target.rate
    if curve.is_scaled:
        goal = max(goal, _WATERFALL_FER * rate_if_failed)

    failures_wanted = max(_FAILURES_PER_POINT, curve.failures_near_target / _SEEN_PER_PLANNED)
    frames_wanted = failures_wanted * max(rate_if_failed / goal, 1)
    last_frames = curve.points[-1].frames
    frames = int(min(_GROWTH * last_frames + 1, max(frames_wanted + 1, last_frames)))

    is_upper_round = len(curve.points) % (2 * POINTS_PER_ROUND) != 0
    if curve.is_scaled and is_upper_round:
        level = max(min(_UPPER_LEVEL_FACTOR * goal, _HIGHEST_FER * rate_if_failed), goal)
    else:
        visible = _FAILURES_PER_POINT * rate_if_failed / max(frames, _FEWEST_FRAMES_AIMED_WITH)
        level = min(max(goal, visible), curve.highest_level)

    crossing = curve.crossing(level)
    points_db = np.array([crossing.quantile(share) for share in _QUANTILES])
    stride_db = max(curve.span_db / 2, _LEAST_STRIDE_DB)
    points_db = points_db.clip(curve.snr_db.min() - stride_db, curve.snr_db.max() + stride_db)
    return points_db.tolist(), frames
