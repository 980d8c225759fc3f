"""Tell from measured points whether an error rate has a floor.

On a floor, frames fail with only a few wrong bits, and more often than the waterfall, extended,
would say.
"""

from collections.abc import Sequence

import numpy as np

from ..counting.tally import PointTally
from .crossing import find_crossing
from .target import ErrorCount

# All of these were chosen by trial.
# "a few" is this many times fewer wrong bits than in the worst point's failures.
_FEW_BITS_RATIO = 12
_WATERFALL_POINTS = 2  # the fewest that must lie before a floor
_FLOOR_FAILURES = 8  # the fewest failed frames on a floor
# They must lie this far past the SNR at which the extended waterfall has their error rate. That SNR
# is taken at this quantile of its posterior.
_PAST_WATERFALL_DB, _WATERFALL_QUANTILE = 0.25, 0.7
_REACH_DB = 3.0  # how far the waterfall is extended beyond its points


def floor_start_db(points: Sequence[PointTally], counts: Sequence[ErrorCount]) -> float | None:
    """Return the lowest SNR of the points on an error floor, or `None` if they show no floor.

    `counts` has each point's errors, of the kind that the search's target is about.
    """
    order = sorted(range(len(points)), key=lambda index: points[index].snr_db)
    snr_db = [points[index].snr_db for index in order]
    counts = [counts[index] for index in order]
    wrong_bits = np.array([_wrong_bits_per_failure(points[index]) for index in order])

    has_few_bits = (wrong_bits > 0) & (wrong_bits < wrong_bits.max(initial=0) / _FEW_BITS_RATIO)
    if not has_few_bits.any():
        return None
    floor_start = int(np.argmax(has_few_bits))
    if floor_start < _WATERFALL_POINTS:
        return None

    # The floor is judged by its tail: the fewest points at the highest SNRs with enough failures.
    failures_from_top = np.cumsum([count.failures for count in reversed(counts[floor_start:])])
    if failures_from_top[-1] < _FLOOR_FAILURES:
        return None
    tail_size = 1 + int(np.searchsorted(failures_from_top, _FLOOR_FAILURES))
    tail = counts[-tail_size:]
    tail_rate = sum(count.errors for count in tail) / sum(count.trials for count in tail)
    tail_db = np.average(snr_db[-tail_size:], weights=[count.failures for count in tail])

    waterfall = find_crossing(snr_db[:floor_start], counts[:floor_start], tail_rate, _REACH_DB)
    if tail_db > waterfall.quantile(_WATERFALL_QUANTILE) + _PAST_WATERFALL_DB:
        return snr_db[floor_start]
    return None


def _wrong_bits_per_failure(point: PointTally) -> float:
    """For each user who fails, since under fading one user of many may fail outright."""
    return sum(point.bit_errors_by_user) / max(sum(point.frame_errors_by_user), 1)
