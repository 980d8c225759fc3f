"""Where a measured error rate crosses a level: a posterior over the crossing and the slope.

A waterfall is close to a straight line in Φ⁻¹(rate) against dB (Amraoui, Montanari, Richardson and
Urbanke, 2009), where Φ is the normal distribution function:

    Φ⁻¹(rate) = Φ⁻¹(level) − slope·(SNR − crossing).

The line is trusted only locally: the further a point's rate is from the level, the fewer errors it
is taken to be worth. The priors are flat in the crossing and in the log of the slope.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri

from ...theory.arrays import Floats
from .target import ErrorCount

# All of these were chosen by trial.
# The slopes of Φ⁻¹(rate), for each dB. A plateau, where interference alone sets the rate, is far
# less likely than a waterfall, but without its slopes the fit would promise a crossing just beyond
# the points.
_WATERFALL_SLOPES = np.geomspace(0.02, 100, 60)
_PLATEAU_SLOPES = np.geomspace(1e-4, 0.015, 12)
_PLATEAU_PRIOR = 0.02  # of each such slope, against 1 for each of a waterfall
_SLOPES = np.append(_PLATEAU_SLOPES, _WATERFALL_SLOPES)
_LOG_PRIOR = np.where(np.isin(_SLOPES, _PLATEAU_SLOPES), np.log(_PLATEAU_PRIOR), 0.0)
# The grid of crossings is narrowed to where the posterior is above a share of its peak, a few
# times at most, until that part spans enough of the grid.
_GRID_SIZE, _MOST_GRIDS, _NEGLIGIBLE_SHARE = 120, 3, 1e-4
_RESOLVED_STEPS = _GRID_SIZE // 4
# At a distance d from the level, in log rate, a point is off the line by _BEND·d² + _TILT·d.
_BEND, _TILT = 0.02, 0.03
_PSEUDO_COUNT = 0.3  # added to a point's errors and to its successes, so that its rate is not 0
_ASSUMED_BURST_SHARE = 0.1  # of a frame's bits, until a burst of errors has been seen


class Crossing(NamedTuple):
    """The posterior: `shares[i]` is the probability that the crossing lies below `snr_db[i]`."""

    snr_db: Floats
    shares: Floats

    def quantile(self, share: float) -> float:
        """Return the SNR in dB below which the crossing lies with this probability."""
        return float(np.interp(share, self.shares, self.snr_db))


def find_crossing(
    snr_db: Sequence[float], counts: Sequence[ErrorCount], level: float, reach_db: float
) -> Crossing:
    """Return the posterior of the SNR at which the error rate falls to `level`.

    `counts` has the errors at each of `snr_db`. It looks up to `reach_db` beyond those points.
    """
    points_db = np.array(snr_db)
    burst_sizes = _burst_sizes(snr_db, counts)
    errors = np.array([count.errors for count in counts]) / burst_sizes
    trials = np.array([count.trials for count in counts]) / burst_sizes
    weights = _weights(errors, trials, level)
    weighted_errors = weights * errors
    weighted_successes = weights * (trials - errors)

    low_db = points_db.min() - reach_db
    high_db = points_db.max() + reach_db
    for _ in range(_MOST_GRIDS):
        grid_db = np.linspace(low_db, high_db, _GRID_SIZE)
        # Φ⁻¹(rate) on each line, shaped [slope, crossing, point].
        probits = ndtri(level) - _SLOPES[:, None, None] * (points_db - grid_db[:, None])
        binomial = log_ndtr(probits) @ weighted_errors + log_ndtr(-probits) @ weighted_successes
        log_posterior = binomial + _LOG_PRIOR[:, None]
        mass = np.exp(log_posterior - log_posterior.max()).sum(axis=0)

        likely = np.flatnonzero(mass > _NEGLIGIBLE_SHARE * mass.max())
        if likely[-1] - likely[0] > _RESOLVED_STEPS:
            break
        low_db = grid_db[max(likely[0] - 1, 0)]
        high_db = grid_db[min(likely[-1] + 1, _GRID_SIZE - 1)]
    return Crossing(grid_db, (np.cumsum(mass) - mass / 2) / mass.sum())


def _weights(errors: Floats, trials: Floats, level: float) -> Floats:
    """Return the share of each point's counts that the fit believes.

    With e errors, the log of a rate has a variance of about 1/e. If the line is off by m there, the
    variance is 1/e + m², as if there were only e/(1 + e·m²) errors.
    """
    has_errors = errors > 0
    log_ratio = np.log((errors + _PSEUDO_COUNT) / (trials + 2 * _PSEUDO_COUNT) / level)
    # A point with no errors says only that the rate is low.
    distance = np.where(has_errors, np.abs(log_ratio), log_ratio.clip(min=0))
    if has_errors.any():
        distance[has_errors] -= distance[has_errors].min()  # the nearest point counts in full
    misfit = _BEND * distance**2 + _TILT * distance
    return 1 / (1 + (errors + _PSEUDO_COUNT) * misfit**2)


def _burst_sizes(snr_db: Sequence[float], counts: Sequence[ErrorCount]) -> Floats:
    """Return for each point how many errors count as one independent error.

    Bit and block errors come in bursts; for frame errors it is 1. Where no frame has failed, the
    next burst is taken to be like those at the SNR below. A count's `squares` sums the square of
    each frame's errors, and its `failures` are the frames with any.
    """
    sizes = np.ones(len(counts))
    last_burst = None
    for index in np.argsort(snr_db, stable=True):
        count = counts[index]
        if count.squares > count.errors:  # some frame has several errors
            last_burst = count.squares / count.errors
            dispersion = last_burst  # the variance of a frame's errors, over their mean
            if count.frames > 1:
                dispersion -= count.errors / count.frames
            # A few failures that happen to be alike do not show that the variance is small.
            sizes[index] = max(dispersion, last_burst / (1 + count.failures), 1)
        elif not count.errors and count.trials > count.frames:
            if last_burst is None:
                sizes[index] = max(_ASSUMED_BURST_SHARE * count.trials / count.frames, 1)
            else:
                sizes[index] = last_burst
    return sizes
