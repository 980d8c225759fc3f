"""Where a measured error rate crosses a level: a posterior over the crossing and the slope.

A waterfall is close to a straight line in Φ⁻¹(rate) against dB (Amraoui, Montanari, Richardson and
Urbanke, 2009). The line is trusted only locally: the further a point's rate is from the level, the
fewer errors it is taken to be worth. The priors are flat in the crossing and in the log of the
slope.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri

from ...theory.arrays import Floats
from .target import Count

# Of Φ⁻¹(rate), for each dB. A plateau, where interference alone sets the rate, is far less likely
# than a waterfall, but without its slopes the fit would promise a crossing just beyond the points.
_WATERFALL_SLOPES, _PLATEAU_SLOPES = np.geomspace(0.02, 100, 60), np.geomspace(1e-4, 0.015, 12)
_SLOPES = np.append(_PLATEAU_SLOPES, _WATERFALL_SLOPES)[:, None, None]
_LOG_PRIOR = np.where(_SLOPES[:, 0] < _WATERFALL_SLOPES[0], np.log(0.02), 0.0)
_PLACES = 120
_BEND, _TILT = 0.02, 0.03  # a point's log rate is off the line by these times d² and d


class Crossing(NamedTuple):
    """`shares[i]` is the probability that the crossing lies below `snr_db[i]`."""

    snr_db: Floats
    shares: Floats

    def quantile(self, share: float) -> float:
        return float(np.interp(share, self.shares, self.snr_db))


def find_crossing(
    snr_db: Sequence[float], counts: Sequence[Count], level: float, reach_db: float
) -> Crossing:
    """It is looked for up to `reach_db` beyond the points."""
    x, (errors, trials) = np.array(snr_db), _independent(snr_db, counts)
    rate = (errors + 0.3) / (trials + 0.6)
    # A point with no errors says only that the rate is low.
    distance = np.where(errors > 0, np.abs(np.log(rate / level)), np.log(rate / level).clip(0))
    distance -= distance[errors > 0].min(initial=np.inf if errors.any() else 0) * (errors > 0)
    worth = 1 / (1 + (errors + 0.3) * (_BEND * distance**2 + _TILT * distance) ** 2)
    low, high = x.min() - reach_db, x.max() + reach_db
    for _ in range(3):
        places = np.linspace(low, high, _PLACES)
        z = ndtri(level) - _SLOPES * (x - places[:, None])
        fit = log_ndtr(z) @ (worth * errors) + log_ndtr(-z) @ (worth * (trials - errors))
        fit += _LOG_PRIOR
        mass = np.exp(fit - fit.max()).sum(axis=0)
        first, last = np.flatnonzero(mass > 1e-4 * mass.max())[[0, -1]]
        low, high = places[max(first - 1, 0)], places[min(last + 1, _PLACES - 1)]
        if last - first > _PLACES // 4:
            break
    return Crossing(places, (np.cumsum(mass) - mass / 2) / mass.sum())


def _independent(snr_db: Sequence[float], counts: Sequence[Count]) -> Floats:
    """Errors and trials in units that err independently: bit errors come in bursts.

    Where few frames have failed, the next burst is taken to be like those at the SNR below.
    """
    units, burst = np.ones(len(counts)), 0.0
    for i in np.argsort(snr_db, stable=True):
        errors, trials, squares, failures, frames = counts[i]
        if squares > errors:
            burst = squares / errors
            spread = burst - errors / frames * (frames > 1)
            units[i] = max(spread, burst / (1 + failures), 1)
        elif not errors and trials > frames:
            units[i] = burst or 0.1 * trials / frames
    return np.array([[c.errors for c in counts], [c.trials for c in counts]]) / units
